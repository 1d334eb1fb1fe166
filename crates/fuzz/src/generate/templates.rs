//! Programs that are written from templates, and kept only if the [oracle](crate::oracle) sees them end.
//!
//! In a template, `$X` is a new expansion of the rule `X`, and `@X` is the same one throughout that
//! template. `@i` and `@j` are new counters, `$C` is any counter in scope, and `$B` is a block. Of
//! `` `a~b~c` `` the first is right, and the others are the *slips*.

use castoff::source::Chapter;
use rustc_hash::FxHashMap;

use super::Generator;
use crate::Generated;
use crate::harness::PREDICTED;
use crate::oracle::predict;
use crate::tree::{Node, block, frame, statement};

/// How deeply statements nest, and expressions.
const DEEPEST_STATEMENT: u32 = 3;
const DEEPEST_EXPRESSION: u32 = 3;
/// A program that fails sooner is made again.
const FEWEST_LINES: usize = 3;

/// The templates of one sort of program.
pub struct Grammar {
    pub program: &'static str,
    /// Each rule with its expansions. The first has no rule in it that could go on for ever. The
    /// statements of a block come from `d` at the top, from `L` if they may nest, and otherwise from `P`.
    pub rules: &'static [(char, &'static [&'static str])],
}

struct Writer<'g> {
    grammar: &'g Grammar,
    generator: &'g mut Generator,
    /// One part in this many is a slip.
    care: u32,
    counters: Vec<String>,
    is_in_loop: bool,
    statement_depth: u32,
    expression_depth: u32,
}

impl Generator {
    pub(super) fn predicted(&mut self, grammar: &Grammar) -> Generated {
        loop {
            let care = [3, 6, 12, 24][self.rng.usize(..4)];
            let counters = Vec::new();
            let mut writer = Writer {
                grammar,
                generator: self,
                care,
                counters,
                is_in_loop: false,
                statement_depth: 0,
                expression_depth: 0,
            };
            let mut blocks = Vec::new();
            let text = writer.expand(grammar.program, &mut blocks);
            let body = frame(format!("{PREDICTED}{text}"), blocks);
            let program = Generated { chapter: Chapter::Four, body };
            if predict(&program.to_string())
                .is_some_and(|it| it.output.lines().count() >= FEWEST_LINES)
            {
                return program;
            }
        }
    }
}

impl Writer<'_> {
    /// The text of a template, with a hole for each block that is added to `blocks`.
    fn expand(&mut self, template: &str, blocks: &mut Vec<Node>) -> String {
        let template = self.with_slips(template);
        let (mut text, mut shared) = (String::new(), FxHashMap::<char, String>::default());
        // For each brace that is open, how things stood outside it.
        let mut outside = Vec::new();
        let mut characters = template.chars();
        while let Some(character) = characters.next() {
            match character {
                '$' => text += &self.rule(characters.next().unwrap_or_default(), blocks),
                '@' => {
                    let rule = characters.next().unwrap_or_default();
                    let expansion = shared.remove(&rule).unwrap_or_else(|| self.rule(rule, blocks));
                    text += &expansion;
                    shared.insert(rule, expansion);
                }
                '{' => {
                    outside.push((self.counters.len(), self.is_in_loop));
                    self.enter(text.rsplit('\n').next().unwrap_or_default());
                    text.push('{');
                }
                '}' => {
                    let (count, is_in_loop) = outside.pop().unwrap_or_default();
                    self.counters.truncate(count);
                    self.is_in_loop = is_in_loop;
                    text.push('}');
                }
                _ => text.push(character),
            }
        }
        text
    }

    /// Goes into the braces after the first line of a statement.
    fn enter(&mut self, line: &str) {
        let counter = line.split("for (let ").nth(1).and_then(|rest| rest.split(' ').next());
        let parameter = line.strip_suffix(" => ").and_then(|start| start.rsplit([' ', '[']).next());
        self.counters.extend(counter.or(parameter).map(str::to_owned));
        self.is_in_loop = counter.is_some() || self.is_in_loop && parameter.is_none();
    }

    /// Chooses among the alternatives in a template.
    fn with_slips(&mut self, template: &str) -> String {
        let rng = &mut self.generator.rng;
        let parts = template.split('`').enumerate().map(|(at, part)| {
            let choices: Vec<_> = part.split('~').collect();
            let slips = at % 2 == 1 && rng.u32(..self.care) == 0;
            choices[if slips { rng.usize(1..choices.len()) } else { 0 }]
        });
        parts.collect()
    }

    fn rule(&mut self, rule: char, blocks: &mut Vec<Node>) -> String {
        let rng = &mut self.generator.rng;
        match rule {
            'i' | 'j' => {
                self.generator.names += 1;
                format!("{rule}{}", self.generator.names)
            }
            'C' => rng.choice(&self.counters).cloned().unwrap_or_else(|| rng.u32(..2).to_string()),
            'J' if self.is_in_loop => self.expand("if ($Q) { `continue~break`; }", blocks),
            'J' => "display(y);".to_owned(),
            'B' => {
                blocks.push(self.block());
                "#".to_owned()
            }
            _ => {
                let (_, expansions) = self
                    .grammar
                    .rules
                    .iter()
                    .find(|entry| entry.0 == rule)
                    .expect("each rule is listed");
                let choices =
                    if self.expression_depth < DEEPEST_EXPRESSION { expansions.len() } else { 1 };
                let template = expansions[rng.usize(..choices)];
                // The rules of a duel, which are in lower case, do not lead back to themselves.
                let depth = u32::from(rule.is_uppercase());
                self.expression_depth += depth;
                let text = self.expand(template, blocks);
                self.expression_depth -= depth;
                let is_operation = matches!(rule, 'N' | 'I') && text.contains(' ');
                if is_operation { format!("({text})") } else { text }
            }
        }
    }

    fn block(&mut self) -> Node {
        let expression_depth = std::mem::take(&mut self.expression_depth);
        self.statement_depth += 1;
        let statements = (0..self.generator.rng.u32(..3)).map(|_| {
            let nests = self.generator.rng.u32(..DEEPEST_STATEMENT + 1) > self.statement_depth;
            let mut blocks = Vec::new();
            let is_duel = self.statement_depth == 1 && self.generator.rng.u32(..3) == 0;
            let text = self.rule(
                if is_duel {
                    'd'
                } else if nests {
                    'L'
                } else {
                    'P'
                },
                &mut blocks,
            );
            statement(text, blocks)
        });
        let statements: Vec<_> = statements.collect();
        self.statement_depth -= 1;
        self.expression_depth = expression_depth;
        block(statements)
    }
}
