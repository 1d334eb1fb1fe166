//! Error recovery by repair: goes on after a syntax error, at the next statement.
//!
//! The tokens are mended until the grammar takes them. A missing `;` is put in. Any other statement
//! that is refused becomes an [`Expr::Broken`](crate::ast::Expr::Broken), which keeps the name that
//! it declares and the blocks inside it, so their errors are found in turn.
//!
//! ```text
//! const x = 1               const x = 1;              error: missing `;`
//! const y = (2 + ;          const y = BROKEN;         error: expected an expression
//! display(x + y + z);       display(x + y + z);       later, only `z` is not declared
//! ```
//!
//! A statement gets at most one syntax error. Where a brace is missing or spare, what follows it is in
//! the wrong block, so the text is passed over as far as it takes for the braces to match again.

use std::collections::VecDeque;
use std::ops::Range;

use castoff_source::{Diagnostic, Span};

use crate::ast::Ast;
use crate::damage::Damage;
use crate::layout::{self, Guide, Open, Part};
use crate::parser::{Stop, run_grammar};
use crate::token::{Kind, Text, Token};
use crate::unexpected::Unexpected;

/// After this many repairs the rest of the text is passed over.
const MAX_REPAIRS: usize = 100;

/// How many tokens may be read again, since each repair goes back to a top-level statement.
const REREADING_BUDGET: usize = 2_000_000;

/// Tokens that the grammar takes, and all that was wrong with those given. `faults` are the errors
/// in single tokens. It fails with the place of something that is nested too deeply.
pub fn recover(
    text: Text,
    span: Span,
    tokens: Vec<Token>,
    mut faults: Vec<Diagnostic>,
    damage: &mut Damage,
) -> Result<(Vec<Token>, Vec<Diagnostic>), Span> {
    faults.sort_by_key(|fault| fault.span);
    let mut parts = VecDeque::from(layout::parts(&tokens, 0..tokens.len()));
    let budget = tokens.len() + REREADING_BUDGET;
    let mut recovery =
        Recovery { text, span, tokens, faults, errors: Vec::new(), damage, repairs: 0, budget };
    let mut first = 0;
    while let Some(part) = parts.pop_front() {
        first = match recovery.mend(first, &part)? {
            Next::PartAt(next) => next,
            Next::Divide(cuts) => {
                let pieces = cuts.windows(2).map(|cut| cut[0]..cut[1]);
                let pieces = pieces.flat_map(|piece| layout::parts(&recovery.tokens, piece));
                parts = pieces.chain(parts).collect();
                cuts[0]
            }
            Next::Nothing => break,
        };
    }
    let Recovery { tokens, mut faults, mut errors, .. } = recovery;
    errors.append(&mut faults);
    Ok((tokens, errors))
}

struct Recovery<'a> {
    text: Text<'a>,
    span: Span,
    tokens: Vec<Token>,
    /// The errors in single tokens, in order, less those in text that has been passed over.
    faults: Vec<Diagnostic>,
    errors: Vec<Diagnostic>,
    damage: &'a mut Damage,
    repairs: usize,
    budget: usize,
}

/// What is left to read after a part.
enum Next {
    /// The part that starts at this index.
    PartAt(usize),
    /// The rest of the same part, as the three pieces between these indices.
    Divide([usize; 4]),
    Nothing,
}

/// Where the grammar has stopped.
struct Refusal {
    /// The tokens of the part that it was reading.
    part: Range<usize>,
    index: usize,
    expected: Vec<String>,
    /// The statements that are open there, outermost first. There is always one.
    open: Vec<Open>,
}

impl Refusal {
    fn statement(&self) -> Open {
        self.open[self.open.len() - 1]
    }
}

impl Recovery<'_> {
    /// Mends the part that starts at `first`.
    fn mend(&mut self, first: usize, part: &Part) -> Result<Next, Span> {
        let (mut from, mut guide) = (first, part.guide);
        // The tokens that the last repair has put at the start of a statement.
        let mut stand_in = 0..0;
        loop {
            let end = self.tokens.len() - part.tokens_after;
            let (index, expected) = match self.run_grammar(from..end) {
                Ok(()) => return Ok(Next::PartAt(end)),
                Err(Stop::TooDeep(place)) => return Err(place),
                Err(Stop::At(index, expected)) => (from + index, expected),
            };
            let mut open = layout::open_statements(&self.tokens[..end], from, index);
            // The braces of a record type can pass for the end of a function.
            if self.run_grammar(from..open[0].start).is_err() {
                open[0] = Open { start: from, previous: None, ..open[0] };
            }
            self.budget = self.budget.saturating_sub(index - from);
            from = open[0].start;
            self.repairs += 1;
            if self.repairs > MAX_REPAIRS || self.budget == 0 {
                self.give_up(from, index);
                return Ok(Next::Nothing);
            }
            let mut refusal = Refusal { part: first..end, index, expected, open };
            if guide == Guide::Braces
                && !self.spares_braces(&refusal)
                && let Some(piece) =
                    layout::unbalanced_function(&self.tokens[from..end], index - from)
            {
                return Ok(Next::Divide([from, from + piece.start, from + piece.end, end]));
            }
            stand_in = if stand_in.contains(&index) && refusal.open.len() > 1 {
                // The braces round it hold no statements: they are those of an import or a type.
                refusal.open.pop();
                // Its faults are kept, since one of them may be all that has been reported.
                let faults = std::mem::take(&mut self.faults);
                let wider = self.break_statement(&refusal, &mut guide);
                self.faults = faults;
                wider
            } else {
                self.repair(&refusal, &mut guide)
            };
        }
    }

    fn run_grammar(&self, range: Range<usize>) -> Result<(), Stop> {
        run_grammar(&mut Ast::default(), self.text, self.span.file, &self.tokens[range]).map(drop)
    }

    /// Reports the error and mends it. Returns where the start of a stand-in is, if it made one.
    fn repair(&mut self, refusal: &Refusal, guide: &mut Guide) -> Range<usize> {
        let Refusal { index, ref expected, .. } = *refusal;
        let (text, span, tokens) = (self.text, self.span, &self.tokens[..]);
        let unexpected = Unexpected { text, span, tokens, index, expected };
        let (semicolon, statement) = (unexpected.missing_semicolon(), refusal.statement());
        let is_in_block = refusal.open.len() > 1;
        if index == refusal.part.end
            && is_in_block
            && (semicolon.is_some() || statement.start == index)
        {
            self.errors.push(self.unclosed_block(refusal));
        } else if let Some(semicolon) = semicolon.filter(|_| self.ends_here(refusal, *guide)) {
            self.errors.push(unexpected.diagnostic());
            self.tokens.insert(index, semicolon);
            return 0..0;
        } else if !self.is_explained_by_a_fault(refusal) {
            self.errors.push(unexpected.diagnostic());
        }
        self.break_statement(refusal, guide)
    }

    /// Whether a statement that could end before the refused token looks meant to.
    fn ends_here(&self, refusal: &Refusal, guide: Guide) -> bool {
        let Some(found) = self.tokens.get(refusal.index) else { return true };
        let is_at_brace =
            [found.kind, self.tokens[refusal.index - 1].kind].contains(&Kind::CloseBrace);
        if is_at_brace && guide == Guide::Indentation {
            return false;
        }
        found.kind == Kind::CloseBrace
            || found.kind.only_starts_statements()
            || found.kind.may_start_statement()
                && found.indent <= self.tokens[refusal.statement().start].indent
    }

    /// Whether the refused token or the one before it has an error of its own, or a lost quote has
    /// made code of a string on its line.
    fn is_explained_by_a_fault(&self, refusal: &Refusal) -> bool {
        let index = refusal.index;
        let from = self.tokens.get(index.wrapping_sub(1)).map_or(0, |before| before.span.start);
        let to = self.tokens.get(index).map_or(self.span.end, |found| found.span.end);
        !self.faults_in(from..to).is_empty() || self.unclosed_on_line(index).is_some()
    }

    fn unclosed_on_line(&self, index: usize) -> Option<usize> {
        let line = self.tokens.iter().enumerate().skip(index);
        let mut line = line.take_while(|&(at, token)| {
            let starts_statement = || {
                token.kind.only_starts_statements() && self.tokens[at - 1].kind == Kind::Semicolon
            };
            at == index || !(token.starts_line || starts_statement())
        });
        let (at, token) = line.find(|(_, token)| token.kind == Kind::Unclosed)?;
        (at == index || !self.text.at(token.span).starts_with('/')).then_some(at)
    }

    /// Which of the faults start in these bytes.
    fn faults_in(&self, bytes: Range<u32>) -> Range<usize> {
        let before = |offset| {
            self.faults.partition_point(|fault| fault.span.is_some_and(|span| span.start < offset))
        };
        before(bytes.start)..before(bytes.end.max(bytes.start))
    }

    /// The error is at the end of the text, since the `}` could come as late as that.
    fn unclosed_block(&self, refusal: &Refusal) -> Diagnostic {
        let brace = self.tokens[..refusal.index].iter().rev().scan(0, |depth, token| {
            *depth += token.kind.brace_balance();
            Some((*depth, token.span))
        });
        let brace = { brace }.find(|&(depth, _)| depth > 0).map_or(self.span, |(_, span)| span);
        let line = self.text.0[..brace.start as usize].matches('\n').count() + 1;
        let end = Span { start: self.span.end, ..self.span };
        let error = Diagnostic::error(end, format!("the `{{` on line {line} is never closed"))
            .with_label(brace, "this is still open");
        match layout::brace_closed_too_late(&self.tokens[refusal.open[0].start..refusal.index]) {
            Some(inner) => error.with_label(inner.span, "by the indentation, this lacks its `}`"),
            None => error,
        }
    }

    /// Replaces the statement in which the grammar has stopped, or as much round it as it takes.
    fn break_statement(&mut self, refusal: &Refusal, guide: &mut Guide) -> Range<usize> {
        let (index, statement) = (refusal.index, refusal.statement());
        let tokens = &self.tokens[..refusal.part.end];
        let end = layout::end_of_statement(tokens, statement.start, index, Guide::Braces);
        let is_at_end = tokens[index..].iter().all(|token| token.kind == Kind::Unclosed);
        let is_cut_off = is_at_end && refusal.open.len() > 1;
        if !is_cut_off && (*guide == Guide::Braces || self.spares_braces(refusal)) {
            self.mark_damage(self.suspect_start(refusal)..end);
            return self.replace(statement.start..end, index, 0);
        }
        *guide = Guide::Braces;
        let top = refusal.open[0].start;
        let surplus = layout::brace_surplus(&tokens[top..]);
        let balancing = refusal.open.iter().rev().take(MAX_REPAIRS).find_map(|open| {
            let end = layout::end_of_statement(tokens, open.start, index, Guide::Indentation);
            (layout::brace_surplus(&tokens[open.start..end]) == surplus).then_some(open.start..end)
        });
        let (extent, closers) = match balancing.filter(|_| !is_cut_off) {
            Some(extent) => (extent, 0),
            None => {
                let blocks = refusal.open[1..].iter().take_while(|open| open.ends_outer).count();
                (refusal.open[blocks].start..tokens.len(), blocks)
            }
        };
        // A spare `}` has ended its block early, so even whole statements may be out of place.
        self.mark_damage(if surplus > 0 { top } else { refusal.part.start }..tokens.len());
        self.replace(extent, index, closers)
    }

    /// Whether the error has plainly nothing to do with braces.
    fn spares_braces(&self, refusal: &Refusal) -> bool {
        let (start, part) = (refusal.statement().start, &self.tokens[..refusal.part.end]);
        let end = layout::end_of_statement(part, start, refusal.index, Guide::Braces);
        let statement = &self.tokens[start..end];
        let [first, .., last] = statement else { return false };
        let wants_brace = refusal.expected.iter().all(|name| name != "\"name\"")
            && refusal.expected.iter().any(|name| name == "\"{\"");
        let is_closed = |next: &Token| next.kind == Kind::CloseBrace && next.indent >= first.indent;
        (first.starts_line && last.kind == Kind::Semicolon && start < refusal.index && !wants_brace)
            && statement.iter().all(|t| t.kind.brace_balance() == 0 && t.kind != Kind::Unclosed)
            && statement.iter().map(|token| token.kind.other_balance()).sum::<i32>() >= 0
            && !self.tokens.get(end).is_some_and(is_closed)
    }

    /// The start of the refused statement, or of the one before if that may be a piece of it.
    fn suspect_start(&self, refusal: &Refusal) -> usize {
        let Open { start, previous, .. } = refusal.statement();
        let (Some(previous), Some(first)) = (previous, self.tokens.get(start)) else {
            return start;
        };
        let may_be_else = self.tokens[previous].kind == Kind::If
            && !first.starts_line
            && !first.kind.only_starts_statements();
        if may_be_else || !first.kind.may_start_statement() { previous } else { start }
    }

    /// Keeps later passes quiet about these tokens, but for the name that they start by declaring.
    fn mark_damage(&mut self, extent: Range<usize>) {
        let tokens = &self.tokens[extent];
        let rest = &tokens[heading(tokens).len()..];
        if let (Some(first), Some(last)) = (rest.first(), rest.last()) {
            self.damage.add(self.text, Span { end: last.span.end, ..first.span });
        }
    }

    /// Puts a broken expression in the place of a statement that went wrong at `stop`, and closes
    /// some blocks after it. Returns where the start of the stand-in is.
    fn replace(&mut self, extent: Range<usize>, stop: usize, closers: usize) -> Range<usize> {
        let old = &self.tokens[extent.clone()];
        let last = self.tokens[extent.end - 1];
        let mut new = heading(old).to_vec();
        let blocks = blocks(old, stop.saturating_sub(extent.start));
        if let Some(first) = old.get(new.len()) {
            if new.is_empty() && hides_a_declaration(self.text, old) {
                self.damage.lose_a_name();
            }
            if let Some(declarer) = new.iter_mut().find(|token| token.kind == Kind::Function) {
                declarer.kind = Kind::Const;
            }
            if !new.is_empty() {
                new.push(first.empty_before(Kind::Assign));
            }
            new.push(first.empty_before(Kind::Broken));
        }
        let start = extent.start..extent.start + new.len();
        if !old.is_empty() {
            new.extend(blocks.iter().flat_map(|block| &old[block.clone()]));
            new.extend([Kind::EndOfBroken, Kind::Semicolon].map(|kind| last.empty_after(kind)));
        }
        new.extend(std::iter::repeat_n(last.empty_after(Kind::CloseBrace), closers));
        let kept =
            blocks.iter().map(|block| old[block.start].span.start..old[block.end - 1].span.end);
        self.drop_faults(stop, last.span.end, &kept.collect::<Vec<_>>());
        self.tokens.splice(extent, new);
        start
    }

    /// Forgets the faults from the refused token to `end`, but for those in the `kept` bytes. That
    /// text may be a comment or a string that has lost its start.
    fn drop_faults(&mut self, stop: usize, end: u32, kept: &[Range<u32>]) {
        let Some(&refused) = self.tokens.get(stop) else { return };
        let cause = self.unclosed_on_line(stop).map(|at| self.tokens[at].span.start);
        let candidates = self.faults_in(refused.span.end..end);
        let tokens = &self.tokens;
        let is_dropped = |fault: &mut Diagnostic| {
            let Some(Span { start, .. }) = fault.span else { return false };
            let token = tokens.get(tokens.partition_point(|token| token.span.end <= start));
            // One character that a word processor has changed is seldom alone.
            let is_alike = refused.kind == Kind::Faulty
                && token.is_some_and(|token| token.kind == Kind::Faulty);
            let block = kept.get(kept.partition_point(|block| block.end <= start));
            cause != Some(start) && !is_alike && !block.is_some_and(|block| block.contains(&start))
        };
        self.faults.extract_if(candidates, is_dropped).for_each(drop);
    }

    /// Passes over all from the statement at `from`, in which the grammar has stopped at `stop`.
    fn give_up(&mut self, from: usize, stop: usize) {
        let place = self.tokens.get(stop).or(self.tokens.last()).map_or(self.span, |t| t.span);
        self.faults.truncate(self.faults_in(0..place.start).end);
        let message = "there are more syntax errors from here on";
        self.errors.push(Diagnostic::error(place, message).with_help("mend those above first"));
        self.damage.lose_a_name();
        self.tokens.truncate(from);
    }
}

/// The `const x`, `let x` or `function f` at the start of a statement, with any `export`, if the
/// next token shows that the name is whole.
fn heading(statement: &[Token]) -> &[Token] {
    use Kind::*;
    let export = usize::from(statement.first().is_some_and(|first| first.kind == Export));
    let kinds: Vec<_> = statement[export..].iter().take(3).map(|token| token.kind).collect();
    match kinds[..] {
        [Const | Let, Name, Assign | Colon] | [Function, Name, OpenParen | Less] => {
            &statement[..export + 2]
        }
        _ => &[],
    }
}

/// Whether a statement with no [`heading`] looks like a declaration all the same.
fn hides_a_declaration(text: Text, statement: &[Token]) -> bool {
    let keywords = ["const", "let", "function", "import", "type"];
    let mut words = statement.iter().take(2).map(|token| text.at(token.span));
    words.any(|word| keywords.iter().any(|keyword| word.starts_with(keyword)))
}

/// The blocks in a statement that went wrong at its token `stop`, other than one round that token.
fn blocks(statement: &[Token], stop: usize) -> Vec<Range<usize>> {
    use Kind::*;
    let mut groups = layout::brace_groups(statement);
    let is_balanced = layout::brace_surplus(statement) == 0;
    let mut outside = 0;
    let mut is_foreign = false;
    groups.retain(|group| {
        // The braces of a `switch` or a `class` hold no statements.
        is_foreign |= statement[outside..group.start].iter().any(|token| token.kind == Reserved);
        outside = group.end;
        let kinds = |at: usize| statement.get(at).map(|token| token.kind);
        let holds_fields = matches!(kinds(group.start + 2), Some(Colon | Question));
        let holds_statements = matches!(kinds(group.end - 2), Some(Semicolon | CloseBrace));
        let is_apart = !group.contains(&stop) || group.start == stop && is_balanced;
        statement[group.start].kind == OpenBrace
            && (is_apart && holds_statements)
            && !(holds_fields || is_foreign)
    });
    groups
}
