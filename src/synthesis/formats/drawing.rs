//! Draws what a circuit does, for Graphviz: the values that its latches take, and the steps between them.

use std::fmt::Write;

use crate::format::dot::escape;
use crate::support::overrun::Attempt;
use crate::synthesis::bdd::{Bdd, Cube, Variable};
use crate::synthesis::circuit::Unfolding;
use crate::synthesis::circuit::enumeration::Enumeration;

/// With `is_moore` the outputs depend on the latches alone, and are shown in the states.
pub(crate) fn drawing(machine: &Unfolding<'_>, is_moore: bool) -> Attempt<String> {
    let (space, labeller) = (machine.space, Labeller::new(machine)?);
    let (name, caption) = match is_moore {
        false => ("controller", "A state shows the latches. A step shows when it is taken, and the outputs."),
        true => (
            "moore_machine",
            "A state shows the latches, and the signals that it sets. A step shows the reply on which it is taken.",
        ),
    };
    let mut text = format!(
        "digraph {name} {{
  graph [fontname=\"Helvetica\", fontsize=11, rankdir=LR, nodesep=0.6, label=\"\\n{caption}\"];
  node [fontname=\"Helvetica\", fontsize=11, style=filled, fillcolor=\"#cfe3f5\", color=\"#0b62a4\"];
  edge [fontname=\"Helvetica\", fontsize=10, color=\"#808080\", arrowsize=0.7];
  start [shape=point];
  start -> 0;
"
    );
    for (number, state) in machine.states.iter().enumerate() {
        let mut label: String = state.latches.iter().map(|&bit| if bit { '1' } else { '0' }).collect();
        if is_moore {
            label += &labeller.assignments(&state.outputs, &space.constant(true))?;
        }
        let _ = writeln!(text, "  {number} [label=\"{}\"];", label.strip_prefix("\\n").unwrap_or(&label));
        for (guard, target) in &state.steps {
            let mut label = match space.is_true(guard) {
                true => "always".to_owned(),
                false => format!("if {}", labeller.formula(guard, &space.not(guard))?),
            };
            if !is_moore {
                label += &labeller.assignments(&state.outputs, guard)?;
            }
            let _ = writeln!(text, "  {number} -> {target} [label=\"{label}\"];");
        }
    }
    Ok(text + "}\n")
}

/// Puts functions of the inputs into words, with enumerations by the names of their values.
struct Labeller<'a> {
    machine: &'a Unfolding<'a>,
    /// The enumerated buses, each with the BDD variables of its bits.
    enumerations: Vec<(&'a Enumeration, Vec<usize>)>,
    /// The values of the inputs in which each enumerated bus has one of its listed values.
    valid: Bdd,
}

impl<'a> Labeller<'a> {
    fn new(machine: &'a Unfolding<'a>) -> Attempt<Labeller<'a>> {
        let space = machine.space;
        let mut labeller = Labeller { machine, enumerations: Vec::new(), valid: space.constant(true) };
        for enumeration in &machine.enumerations {
            let Some(places) = enumeration.places(&machine.names).filter(|places| !places.is_empty()) else {
                continue;
            };
            if !machine.outputs.contains(&(places[0] as Variable)) {
                let bits = Vec::from_iter(places.iter().map(|&place| space.literal(place as Variable, true)));
                labeller.valid =
                    space.and(&labeller.valid, &space.any(&labeller.cases(enumeration, &bits)?)?)?;
            }
            labeller.enumerations.push((enumeration, places));
        }
        Ok(labeller)
    }

    /// For each value of the enumeration, the condition under which the bus has that value. `bits` has the
    /// function of each bit of the bus.
    fn cases(&self, enumeration: &Enumeration, bits: &[&Bdd]) -> Attempt<Vec<Bdd>> {
        let space = self.machine.space;
        let mut cases = Vec::new();
        for (_, patterns) in &enumeration.values {
            let mut case = space.constant(false);
            for pattern in patterns {
                let mut fits = space.constant(true);
                for (&wanted, bit) in pattern.iter().zip(bits).filter(|&(&wanted, _)| wanted != b'*') {
                    fits = if wanted == b'1' { space.and(&fits, bit)? } else { space.without(&fits, bit)? };
                }
                case = space.or(&case, &fits)?;
            }
            cases.push(case);
        }
        Ok(cases)
    }

    /// A line for each output, with its value on the inputs `guard`.
    fn assignments(&self, outputs: &[Bdd], guard: &Bdd) -> Attempt<String> {
        let Unfolding { space, names, outputs: variables, .. } = self.machine;
        let guard = &if space.intersects(guard, &self.valid)? {
            space.and(guard, &self.valid)?
        } else {
            guard.clone()
        };
        let (mut lines, mut named) = (String::new(), Vec::new());
        for (&variable, value) in variables.iter().zip(outputs) {
            if let Some((enumeration, places)) =
                self.enumerations.iter().find(|(_, places)| places[0] == variable as usize)
            {
                let output =
                    |&place: &usize| &outputs[variables.partition_point(|&other| (other as usize) < place)];
                let cases = self.cases(enumeration, &Vec::from_iter(places.iter().map(output)))?;
                // If the bits form no listed value on some of these inputs, they are shown one by one.
                if space.is_false(&space.without(guard, &space.any(&cases)?)?) {
                    lines += &self.choices(enumeration, &cases, guard)?;
                    named.extend(places);
                }
            }
            if !named.contains(&&(variable as usize)) {
                let value = self.formula(&space.and(guard, value)?, &space.without(guard, value)?)?;
                let _ = write!(lines, "\\n{} = {value}", escape(&names[variable as usize]));
            }
        }
        Ok(lines)
    }

    /// A line for each value that the bus takes on the inputs `guard`.
    fn choices(&self, enumeration: &Enumeration, cases: &[Bdd], guard: &Bdd) -> Attempt<String> {
        let (space, mut lines) = (self.machine.space, String::new());
        for ((value, _), case) in enumeration.values.iter().zip(cases) {
            let (on, off) = (space.and(guard, case)?, space.without(guard, case)?);
            if !space.is_false(&on) {
                let _ = write!(lines, "\\n{}", escape(format!("{} = {value}", enumeration.name).as_bytes()));
                if !space.is_false(&off) {
                    let _ = write!(lines, " if {}", self.formula(&on, &off)?);
                }
            }
        }
        Ok(lines)
    }

    /// The text of a formula that holds on `on` and fails on `off`. Inputs outside `valid` are don't-cares,
    /// unless all of `on` lies outside, in which case the formula is written in plain bits.
    fn formula(&self, on: &Bdd, off: &Bdd) -> Attempt<String> {
        let space = self.machine.space;
        let (valid_on, valid_off) = (space.and(on, &self.valid)?, space.and(off, &self.valid)?);
        if space.is_false(&valid_on) {
            return space.text(on, off, |cube| self.conjunction(cube, &[]));
        }
        space.text(&valid_on, &valid_off, |cube| self.conjunction(cube, &self.enumerations))
    }

    fn conjunction(&self, cube: &Cube, enumerations: &[(&Enumeration, Vec<usize>)]) -> String {
        let known =
            |&place: &usize| cube.iter().find(|literal| literal.0 as usize == place).map(|literal| literal.1);
        let mut words = Vec::new();
        for &(variable, value) in cube {
            let bus = enumerations.iter().find(|(_, places)| places.contains(&(variable as usize)));
            let named = bus.and_then(|(bus, places)| {
                Some((&bus.name, bus.values_with(&Vec::from_iter(places.iter().map(known)))?))
            });
            let word = match named {
                None => {
                    [if value { &b""[..] } else { b"!" }, &self.machine.names[variable as usize]].concat()
                }
                Some((name, values)) if values.len() == 1 => format!("{name} == {}", values[0]).into_bytes(),
                Some((name, values)) => format!("{name} in {{{}}}", values.join(", ")).into_bytes(),
            };
            words.push(escape(&word));
        }
        words.dedup();
        words.join(" &amp; ")
    }
}
