//! Lab 3: narrow types through tests. The handout is `README.md`.

use castoff_core::ExprId;
use castoff_lab_kit::flow::{Context, Scope};

/// What is known once `test` has given `outcome` in `scope`, or `None` if it cannot give that.
///
/// This version learns nothing.
pub fn narrow(context: &Context<'_>, test: ExprId, outcome: bool, scope: Scope) -> Option<Scope> {
    let _ = (context, test, outcome);
    Some(scope)
}
