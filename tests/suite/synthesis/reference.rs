//! Automata as tables over all valuations, with the plainest ways to solve them and to check a circuit.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use indexmap::IndexSet;
use pgopt::{GameBuilder, Player};

use super::netlist::Netlist;
use crate::support::apply;

/// A set of colours, a bit for each.
pub type Colours = u8;

#[derive(Clone, Debug)]
pub enum Condition {
    Constant(bool),
    /// Whether it is `Inf`, its colour, and whether that is complemented.
    Sees(bool, usize, bool),
    And(Box<Condition>, Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
}

impl Condition {
    fn random(rng: &mut Rng, colours: usize, depth: u32) -> Condition {
        let part = |rng: &mut Rng| Box::new(Condition::random(rng, colours, depth - 1));
        match rng.u8(..20) {
            0 => Condition::Constant(rng.bool()),
            1..8 if depth > 0 => Condition::And(part(rng), part(rng)),
            8..16 if depth > 0 => Condition::Or(part(rng), part(rng)),
            _ => Condition::Sees(rng.u8(..3) > 0, rng.usize(..colours), rng.u8(..6) == 0),
        }
    }

    /// One of the four kinds of parity, as HOA defines them, with its name.
    fn parity(rng: &mut Rng, colours: usize) -> (Condition, String) {
        let (is_max, is_odd) = (rng.bool(), rng.bool());
        let sees = |colour: usize| Condition::Sees((colour % 2 == 1) == is_odd, colour, false);
        let mut weakest_first = (0..colours).map(|rank| if is_max { rank } else { colours - 1 - rank });
        let mut condition = sees(weakest_first.next().unwrap());
        for colour in weakest_first {
            let join = if (colour % 2 == 1) == is_odd { Condition::Or } else { Condition::And };
            let [own, rest] = [sees(colour), condition].map(Box::new);
            condition = if rng.bool() { join(own, rest) } else { join(rest, own) };
        }
        (
            condition,
            format!(
                "parity {} {} {colours}",
                ["min", "max"][is_max as usize],
                ["even", "odd"][is_odd as usize]
            ),
        )
    }

    /// `seen` has the colours of the edges that a run takes infinitely often.
    pub fn accepts(&self, seen: &[Colours]) -> bool {
        match self {
            Condition::Constant(value) => *value,
            Condition::Sees(is_inf, colour, is_complemented) => {
                seen.iter().any(|colours| (colours >> colour & 1 == 1) != *is_complemented) == *is_inf
            }
            Condition::And(left, right) => left.accepts(seen) && right.accepts(seen),
            Condition::Or(left, right) => left.accepts(seen) || right.accepts(seen),
        }
    }

    fn text(&self) -> String {
        match self {
            Condition::Constant(value) => ["f", "t"][*value as usize].to_owned(),
            Condition::Sees(is_inf, colour, is_complemented) => {
                format!(
                    "{}({}{colour})",
                    ["Fin", "Inf"][*is_inf as usize],
                    ["", "!"][*is_complemented as usize]
                )
            }
            Condition::And(left, right) => format!("({}) & ({})", left.text(), right.text()),
            Condition::Or(left, right) => format!("{} | {}", left.text(), right.text()),
        }
    }
}

#[derive(Debug)]
pub struct Table {
    is_output: Vec<bool>,
    colour_count: usize,
    pub condition: Condition,
    name: Option<String>,
    start: usize,
    /// By state and valuation.
    edges: Vec<Vec<Option<(usize, Colours)>>>,
}

impl Table {
    pub fn random(rng: &mut Rng) -> Table {
        let is_output: Vec<bool> = (0..rng.usize(0..=4)).map(|_| rng.bool()).collect();
        let colour_count = rng.usize(1..=4);
        let (condition, name) = match rng.bool() {
            true => (Condition::random(rng, colour_count, 3), None),
            false => Some(Condition::parity(rng, colour_count))
                .map(|(condition, name)| (condition, Some(name)))
                .unwrap(),
        };
        // The reference needs memory that is factorial in the number of these.
        let palette: Vec<Colours> =
            (0..rng.usize(1..=4)).map(|_| rng.u8(..1 << colour_count) & rng.u8(..)).collect();
        let state_count = rng.usize(1..=6);
        let gaps = [0, 0, 1, 4][rng.usize(..4)];
        let mut edges = Vec::new();
        for _ in 0..state_count {
            let options: Vec<_> = (0..rng.usize(1..=6))
                .map(|_| (rng.usize(..state_count), *rng.choice(&palette).unwrap()))
                .collect();
            edges.push(
                (0..1 << is_output.len())
                    .map(|_| (rng.u8(..10) >= gaps).then(|| *rng.choice(&options).unwrap()))
                    .collect(),
            );
        }
        Table { is_output, colour_count, condition, name, start: rng.usize(..state_count), edges }
    }

    pub fn count(&self, are_outputs: bool) -> usize {
        self.is_output.iter().filter(|&&is_output| is_output == are_outputs).count()
    }

    /// Inputs and outputs are numbers with a bit for each, in the order of the propositions.
    pub fn edge(&self, state: usize, mut inputs: usize, mut outputs: usize) -> Option<(usize, Colours)> {
        let mut valuation = 0;
        for (bit, &is_output) in self.is_output.iter().enumerate() {
            let side = if is_output { &mut outputs } else { &mut inputs };
            valuation |= (*side & 1) << bit;
            *side >>= 1;
        }
        self.edges[state][valuation]
    }

    fn headers(&self) -> Vec<String> {
        let count = self.is_output.len();
        let names: String = (0..count).map(|number| format!(" \"p{number}\"")).collect();
        let outputs: String =
            (0..count).filter(|&number| self.is_output[number]).map(|number| format!(" {number}")).collect();
        vec![
            format!("Start: {}", self.start),
            format!("AP: {count}{names}"),
            format!("controllable-AP:{outputs}"),
            format!("Acceptance: {} {}", self.colour_count, self.condition.text()),
            "properties: deterministic /* a /* nested */ comment */".to_owned(),
        ]
    }

    /// In a random one of the ways that HOA offers.
    pub fn text(&self, rng: &mut Rng) -> String {
        let count = self.is_output.len();
        let mut headers = self.headers();
        headers.extend(self.name.iter().map(|name| format!("acc-name: {name}")));
        headers.extend(rng.bool().then(|| format!("States: {}", self.edges.len())));
        for number in 0..count {
            headers.extend([
                format!("Alias: @is-{number} {number}"),
                format!("Alias: @not{number} !@is-{number}"),
            ]);
        }
        rng.shuffle(&mut headers);
        let mut states: Vec<String> =
            (0..self.edges.len()).map(|state| self.state_text(state, rng)).collect();
        rng.shuffle(&mut states);
        format!("HOA: v1\n{}\n--BODY--\n{}--END--\n", headers.join("\n"), states.concat())
    }

    fn state_text(&self, state: usize, rng: &mut Rng) -> String {
        let edges = &self.edges[state];
        let shared = edges
            .iter()
            .flatten()
            .fold(rng.u8(..1 << self.colour_count), |shared, (_, colours)| shared & colours);
        let edge_text =
            |(target, colours): (usize, Colours)| format!("{target}{}\n", braces(colours & !shared));
        let heading = format!("{state} \"a \\\"name\\\"\"{}\n", braces(shared));
        let mut groups: BTreeMap<(usize, Colours), Vec<usize>> = BTreeMap::new();
        for (valuation, edge) in edges.iter().enumerate() {
            if let Some(edge) = edge {
                groups.entry(*edge).or_default().push(valuation);
            }
        }
        if !edges.contains(&None) && rng.u8(..3) == 0 {
            return format!(
                "State: {heading}{}",
                edges.iter().flatten().copied().map(edge_text).collect::<String>()
            );
        } else if let Some((&edge, valuations)) =
            groups.first_key_value().filter(|_| groups.len() == 1 && rng.bool())
        {
            return format!("State: [{}] {heading}{}", self.label(valuations, rng), edge_text(edge));
        }
        let mut lines = Vec::new();
        for (edge, valuations) in groups {
            for part in valuations.chunks(rng.usize(1..20)) {
                lines.push(format!("[{}] {}", self.label(part, rng), edge_text(edge)));
            }
        }
        rng.shuffle(&mut lines);
        format!("State: {heading}{}", lines.concat())
    }

    fn label(&self, valuations: &[usize], rng: &mut Rng) -> String {
        let count = self.is_output.len();
        let is_negated = rng.u8(..4) == 0;
        let mut cubes = Vec::new();
        for valuation in (0..1 << count).filter(|valuation| valuations.contains(valuation) != is_negated) {
            let literal = |bit: usize| match (valuation >> bit & 1 == 1, rng.u8(..12)) {
                (true, 0) => format!("@is-{bit}"),
                (false, 0) => format!("@not{bit}"),
                (true, 1) => format!("!!{bit}&{bit}"),
                (false, 1) => format!("!({bit} /* ] */ | f)"),
                (true, _) => bit.to_string(),
                (false, _) => format!("!{bit}"),
            };
            let mut literals: Vec<String> = (0..count).map(literal).collect();
            rng.shuffle(&mut literals);
            cubes.push(if count == 0 { "t".to_owned() } else { literals.join(" & ") });
        }
        let sum = if cubes.is_empty() { "f".to_owned() } else { cubes.join("|") };
        if is_negated { format!("!({sum})") } else { sum }
    }

    /// Solves the game over all valuations, with a record of the order in which sets of colours last came.
    pub fn is_realizable(&self) -> bool {
        const LOST: u64 = u64::MAX;
        let palette: BTreeSet<Colours> =
            self.edges.iter().flatten().flatten().map(|&(_, colours)| colours).collect();
        let mut builder = GameBuilder::new();
        builder.node(LOST, 1, Player::Odd, [LOST]);
        let mut states = IndexSet::from([(self.start, Vec::from_iter(palette), 0)]);
        let mut id = 0;
        while let Some((state, record, priority)) = states.get_index(id).cloned() {
            let choice_id = |inputs: usize| (1 << 32) + 16 * id as u64 + inputs as u64;
            builder.node(id as u64, priority, Player::Odd, (0..1 << self.count(false)).map(choice_id));
            for inputs in 0..1 << self.count(false) {
                let mut successors = vec![LOST];
                for (target, colours) in
                    (0..1 << self.count(true)).filter_map(|outputs| self.edge(state, inputs, outputs))
                {
                    let hit = record.iter().position(|&other| other == colours).unwrap();
                    let priority = 2 * hit as i64 + i64::from(!self.condition.accepts(&record[..=hit]));
                    let mut record = record.clone();
                    record[..=hit].rotate_right(1);
                    successors.push(states.insert_full((target, record, priority)).0 as u64);
                }
                builder.node(choice_id(inputs), 0, Player::Even, successors);
            }
            id += 1;
        }
        let game = builder.build().unwrap();
        apply("zielonka", &game).into_solution().winner(game.node(0).unwrap()) == Some(Player::Even)
    }

    /// As Spot splits it: an edge for the inputs, and then one for the outputs. Each colour is on either or
    /// both. `None` if the condition has a complemented colour, which the extra edges would change.
    pub fn split_text(&self, rng: &mut Rng) -> Option<String> {
        if self.condition.text().contains('!') {
            return None;
        }
        let cube = |are_outputs: bool, bits: usize| {
            let numbers = (0..self.is_output.len()).filter(|&number| self.is_output[number] == are_outputs);
            let literals =
                numbers.enumerate().map(|(bit, number)| format!("&{}{number}", ["!", ""][bits >> bit & 1]));
            format!("t{}", literals.collect::<String>())
        };
        let mut body = String::new();
        let mut players = " 0".repeat(self.edges.len());
        let mut middle = self.edges.len();
        for state in 0..self.edges.len() {
            let mut own = format!("State: {state}\n");
            for inputs in 0..1 << self.count(false) {
                let edges: Vec<(usize, (usize, Colours))> = (0..1 << self.count(true))
                    .filter_map(|outputs| Some((outputs, self.edge(state, inputs, outputs)?)))
                    .collect();
                let common =
                    edges.iter().fold((1 << self.colour_count) - 1, |common, (_, edge)| common & edge.1);
                let early = common & rng.u8(..);
                own += &format!("[{}] {middle}{}\n", cube(false, inputs), braces(early));
                body += &format!("State: {middle}\n");
                for (outputs, (target, colours)) in edges {
                    let late = colours & !(early & rng.u8(..));
                    body += &format!("[{}] {target}{}\n", cube(true, outputs), braces(late));
                }
                players += " 1";
                middle += 1;
            }
            body += &own;
        }
        let header = rng.choice(["spot-state-player", "spot.state-player"]).unwrap();
        Some(format!("HOA: v1\n{}\n{header}:{players}\n--BODY--\n{body}--END--\n", self.headers().join("\n")))
    }

    /// Whether every run of the circuit is accepted.
    pub fn is_met_by(&self, circuit: &Netlist) -> bool {
        let mut states = IndexSet::from([(self.start, circuit.start())]);
        let mut edges = Vec::new();
        let mut from = 0;
        while let Some(&(state, latches)) = states.get_index(from) {
            for inputs in 0..1 << self.count(false) {
                let (outputs, next) = circuit.step(latches, inputs);
                let Some((target, colours)) = self.edge(state, inputs, outputs) else { return false };
                edges.push((from, states.insert_full((target, next)).0, colours));
            }
            from += 1;
        }
        self.all_cycles_get(true, states.len(), &edges)
    }

    /// Whether the circuit sets the inputs without a look at the outputs, and no run of it is accepted.
    pub fn is_refuted_by(&self, circuit: &Netlist) -> bool {
        let mut states = IndexSet::from([(self.start, circuit.start())]);
        let mut edges = Vec::new();
        let mut from = 0;
        while let Some(&(state, latches)) = states.get_index(from) {
            for outputs in 0..1 << self.count(true) {
                let (inputs, next) = circuit.step(latches, outputs);
                if inputs != circuit.step(latches, 0).0 {
                    return false;
                } else if let Some((target, colours)) = self.edge(state, inputs, outputs) {
                    edges.push((from, states.insert_full((target, next)).0, colours));
                }
            }
            from += 1;
        }
        self.all_cycles_get(false, states.len(), &edges)
    }

    /// Whether the machine, in which `moves[state][inputs]` lists outputs and targets, always moves and
    /// always wins.
    pub fn is_met_by_machine(&self, moves: &[Vec<Vec<(usize, usize)>>]) -> bool {
        let mut states = IndexSet::from([(self.start, 0)]);
        let mut edges = Vec::new();
        let mut from = 0;
        while let Some(&(state, own)) = states.get_index(from) {
            for (inputs, options) in moves[own].iter().enumerate() {
                for &(outputs, next) in options {
                    let Some((target, colours)) = self.edge(state, inputs, outputs) else { return false };
                    edges.push((from, states.insert_full((target, next)).0, colours));
                }
            }
            if moves[own].iter().any(Vec::is_empty) {
                return false;
            }
            from += 1;
        }
        self.all_cycles_get(true, states.len(), &edges)
    }

    /// That machine in HOA, with the outputs listed first.
    pub fn machine_text(&self, moves: &[Vec<Vec<(usize, usize)>>]) -> String {
        let mut numbers: Vec<usize> = (0..self.is_output.len()).collect();
        numbers.sort_by_key(|&number| !self.is_output[number]);
        let names: String = numbers.iter().map(|number| format!(" \"p{number}\"")).collect();
        let own: String = (0..self.count(true)).map(|number| format!(" {number}")).collect();
        let mut text = format!(
            "HOA: v1 Start: 0 AP: {}{names} controllable-AP:{own} Acceptance: 0 t --BODY--\n",
            numbers.len()
        );
        for (state, by_inputs) in moves.iter().enumerate() {
            text += &format!("State: {state}\n");
            for (inputs, options) in by_inputs.iter().enumerate() {
                for (outputs, target) in options {
                    let bits = inputs << self.count(true) | outputs;
                    let literals: String = (0..numbers.len())
                        .map(|bit| format!("&{}{bit}", ["!", ""][bits >> bit & 1]))
                        .collect();
                    text += &format!("[t{literals}] {target}\n");
                }
            }
        }
        text + "--END--\n"
    }

    fn all_cycles_get(&self, verdict: bool, state_count: usize, edges: &[(usize, usize, Colours)]) -> bool {
        // A run that repeats just these sets of colours ends in an SCC of the edges that have them.
        let palette = Vec::from_iter(edges.iter().map(|edge| edge.2).collect::<BTreeSet<Colours>>());
        for subset in 1..1 << palette.len() {
            let is_in = |colours: Colours| subset >> palette.binary_search(&colours).unwrap() & 1 == 1;
            let kept: Vec<_> = edges.iter().filter(|edge| is_in(edge.2)).collect();
            let reach: Vec<BTreeSet<usize>> = (0..state_count).map(|start| reachable(start, &kept)).collect();
            for state in 0..state_count {
                let is_inside = |edge: &&&(usize, usize, Colours)| {
                    reach[state].contains(&edge.0) && reach[edge.1].contains(&state)
                };
                let seen: Vec<Colours> = kept.iter().filter(is_inside).map(|edge| edge.2).collect();
                if !seen.is_empty() && self.condition.accepts(&seen) != verdict {
                    return false;
                }
            }
        }
        true
    }

    /// Whether the run on `prefix`, and then on `cycle` for ever, is accepted.
    pub fn accepts_run(&self, circuit: &Netlist, prefix: &[Vec<bool>], cycle: &[Vec<bool>]) -> bool {
        let mut position = (self.start, circuit.start());
        let mut lap_starts = IndexSet::new();
        let mut seen = Vec::new();
        for lap in std::iter::once(prefix).chain(std::iter::repeat(cycle)) {
            for values in lap {
                let inputs = values.iter().rfold(0, |bits, &value| bits << 1 | usize::from(value));
                let (outputs, next) = circuit.step(position.1, inputs);
                let Some((target, colours)) = self.edge(position.0, inputs, outputs) else { return false };
                position = (target, next);
                seen.push(colours);
            }
            if let (laps, false) = lap_starts.insert_full(position) {
                return self.condition.accepts(&seen[prefix.len() + laps * cycle.len()..]);
            }
        }
        unreachable!()
    }
}

fn braces(colours: Colours) -> String {
    let numbers: Vec<String> =
        (0..8).filter(|colour| colours >> colour & 1 == 1).map(|colour| colour.to_string()).collect();
    if numbers.is_empty() { String::new() } else { format!(" {{{}}}", numbers.join(" ")) }
}

fn reachable(start: usize, edges: &[&(usize, usize, Colours)]) -> BTreeSet<usize> {
    let mut reached = BTreeSet::from([start]);
    let mut stack = vec![start];
    while let Some(state) = stack.pop() {
        stack
            .extend(edges.iter().filter(|edge| edge.0 == state && reached.insert(edge.1)).map(|edge| edge.1));
    }
    reached
}
