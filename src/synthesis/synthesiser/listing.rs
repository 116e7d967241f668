//! Prints a draft, for `--print-after`.

use super::Synthesiser;
use super::draft::{Draft, Form};
use crate::game::Node;
use crate::synthesis::automaton::{Alphabet, Signal};
use crate::synthesis::bdd::{Bdd, Variable};
use crate::synthesis::formats::ltl::writer;
use crate::synthesis::logic::convert::from_nnf;
use crate::synthesis::logic::formula::Formulas;
use crate::synthesis::logic::nnf::Ltl;
use crate::synthesis::options::Halt;

impl Synthesiser<'_> {
    pub(super) fn listing(&self, draft: &Draft) -> Result<String, Halt> {
        let mut lines = Vec::new();
        if self.is_dual && draft.to_fragment().is_none() {
            lines.push("% for Moore semantics: negated, with inputs and outputs exchanged".to_owned());
        }
        match &draft.form {
            Form::Formula => {
                lines.push(self.formula_text(draft.formula));
                lines.extend(draft.prunes.then(|| "% its game leaves out dominated moves".to_owned()));
            }
            Form::Explored(explored) => {
                let (kind, count) = (draft.side().strategy_name(), explored.found.explored());
                lines.push(self.formula_text(explored.formula));
                lines.push(format!("% {count} nodes show a {kind}"));
                let constant =
                    |&(signal, value)| format!("% {} is {}", self.name(signal), value == Ltl::TRUE);
                lines.extend(draft.constants.iter().map(constant));
            }
            Form::Automaton(automaton) => {
                lines.push(format!("% an automaton with {} states", automaton.state_count()));
                for state in 0..automaton.state_count() {
                    for (edge, label) in
                        automaton.edges[automaton.span(state)].iter().zip(automaton.labels(state))
                    {
                        let label = self.label_text(&automaton.alphabet, label)?;
                        lines.push(format!(
                            "{state} -> {} with priority {} if {label}",
                            edge.target, edge.priority
                        ));
                    }
                }
            }
            Form::Solved(automaton, _, solution) => {
                let is_won = |state: &usize| solution.winner(Node::at(*state)) == Some(draft.side().player());
                let won: Vec<usize> = (0..automaton.state_count()).filter(is_won).collect();
                lines.push(format!("% a {} wins from the states {won:?}", draft.side().strategy_name()));
            }
            Form::Machine(freedom, machine) => {
                lines.push(format!("% a machine with {} states", machine.states.len()));
                for (state, moves) in machine.states.iter().enumerate() {
                    for step in moves {
                        lines.push(format!(
                            "{state} -> {} if {}",
                            step.target,
                            self.label_text(&freedom.alphabet, &step.label)?
                        ));
                    }
                }
            }
            Form::Gates(_) | Form::Finished(_) => {
                let text =
                    draft.to_fragment().expect("it has gates").to_circuit(&self.signals).to_aiger(false);
                return Ok(String::from_utf8_lossy(&text).into_owned());
            }
        }
        Ok(lines.join("\n") + "\n")
    }

    fn formula_text(&self, root: Ltl) -> String {
        let mut formulas = Formulas::default();
        let formula = from_nnf(&self.store, root, &mut formulas);
        let text = writer::text(&formulas, formula, &self.signals);
        text.map_or("(too long to show)".into(), |text| String::from_utf8_lossy(&text).into_owned())
    }

    fn label_text(&self, alphabet: &Alphabet, label: &Bdd) -> Result<String, Halt> {
        let space = self.workspace.space()?;
        let literal = |&(variable, value): &(Variable, bool)| {
            format!("{}{}", if value { "" } else { "!" }, self.name(alphabet.signal_of(variable)))
        };
        Ok(space
            .text(label, &space.not(label), |cube| Vec::from_iter(cube.iter().map(literal)).join(" & "))?)
    }

    fn name(&self, signal: Signal) -> String {
        String::from_iter(crate::support::diagnostic::printable(&self.signals[signal as usize].name))
    }
}
