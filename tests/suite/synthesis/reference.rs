//! Automata as tables over all valuations, with the plainest ways to solve them and to check a circuit.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use indexmap::IndexSet;
use pgopt::{GameBuilder, Player};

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

    /// In a random one of the ways that HOA offers.
    pub fn text(&self, rng: &mut Rng) -> String {
        let count = self.is_output.len();
        let names: String = (0..count).map(|number| format!(" \"p{number}\"")).collect();
        let outputs: String =
            (0..count).filter(|&number| self.is_output[number]).map(|number| format!(" {number}")).collect();
        let mut headers = vec![
            format!("Start: {}", self.start),
            format!("AP: {count}{names}"),
            format!("controllable-AP:{outputs}"),
            format!("Acceptance: {} {}", self.colour_count, self.condition.text()),
            "properties: deterministic /* a /* nested */ comment */".to_owned(),
        ];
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
        let braces = |colours: Colours| {
            let numbers: Vec<String> =
                (0..8).filter(|colour| colours >> colour & 1 == 1).map(|colour| colour.to_string()).collect();
            if numbers.is_empty() { String::new() } else { format!(" {{{}}}", numbers.join(" ")) }
        };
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
        // A run that repeats just these sets of colours ends in an SCC of the edges that have them.
        let palette = Vec::from_iter(edges.iter().map(|edge| edge.2).collect::<BTreeSet<Colours>>());
        for subset in 1..1 << palette.len() {
            let is_in = |colours: Colours| subset >> palette.binary_search(&colours).unwrap() & 1 == 1;
            let kept: Vec<_> = edges.iter().filter(|edge| is_in(edge.2)).collect();
            let reach: Vec<BTreeSet<usize>> =
                (0..states.len()).map(|start| reachable(start, &kept)).collect();
            for state in 0..states.len() {
                let is_inside = |edge: &&&(usize, usize, Colours)| {
                    reach[state].contains(&edge.0) && reach[edge.1].contains(&state)
                };
                let seen: Vec<Colours> = kept.iter().filter(is_inside).map(|edge| edge.2).collect();
                if !seen.is_empty() && !self.condition.accepts(&seen) {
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

fn reachable(start: usize, edges: &[&(usize, usize, Colours)]) -> BTreeSet<usize> {
    let mut reached = BTreeSet::from([start]);
    let mut stack = vec![start];
    while let Some(state) = stack.pop() {
        stack
            .extend(edges.iter().filter(|edge| edge.0 == state && reached.insert(edge.1)).map(|edge| edge.1));
    }
    reached
}

/// A circuit as pgopt writes it: the numbers on each line, and the symbols.
#[derive(Clone)]
pub struct Netlist {
    lines: Vec<Vec<usize>>,
    symbols: String,
}

impl Netlist {
    pub fn parse(text: &str) -> Netlist {
        let (numbers, symbols): (Vec<&str>, Vec<&str>) =
            text[4..].lines().partition(|line| !line.starts_with(['i', 'l', 'o']));
        let lines =
            numbers.iter().map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect()).collect();
        Netlist { lines, symbols: symbols.join("\n") }
    }

    /// The lines of the latches, the outputs and the gates.
    fn parts(&self) -> [std::ops::Range<usize>; 3] {
        let [_, inputs, latches, outputs, _] = self.lines[0][..] else { panic!("a bad header") };
        let first = 1 + inputs;
        [
            first..first + latches,
            first + latches..first + latches + outputs,
            first + latches + outputs..self.lines.len(),
        ]
    }

    /// With the gates in any order.
    pub fn text(&self, rng: &mut Rng) -> String {
        let mut lines: Vec<String> = self
            .lines
            .iter()
            .map(|line| line.iter().map(usize::to_string).collect::<Vec<_>>().join(" ") + "\n")
            .collect();
        rng.shuffle(&mut lines[self.parts()[2].clone()]);
        format!("aag {}{}", lines.concat(), self.symbols)
    }

    /// Changes one literal that is read, or the start of a latch.
    pub fn plant_fault(&mut self, rng: &mut Rng) {
        let [latches, outputs, gates] = self.parts();
        let literal_count = 2 * self.lines[0][0] + 2;
        let Some(number) = rng.choice(latches.start..gates.end) else { return };
        let line = &mut self.lines[number];
        if latches.contains(&number) && line.len() == 2 && rng.u8(..3) == 0 {
            return line.push(1);
        }
        let place = if outputs.contains(&number) {
            0
        } else if gates.contains(&number) {
            rng.usize(1..3)
        } else {
            1
        };
        let bound = if gates.contains(&number) { line[0] } else { literal_count };
        line[place] = if rng.bool() { line[place] ^ 1 } else { rng.usize(..bound) };
    }

    fn start(&self) -> usize {
        self.lines[self.parts()[0].clone()]
            .iter()
            .rfold(0, |bits, line| bits << 1 | line.get(2).unwrap_or(&0))
    }

    /// The outputs and the next latches.
    fn step(&self, latches: usize, inputs: usize) -> (usize, usize) {
        let [latch_lines, outputs, gates] = self.parts();
        let mut values = vec![0];
        values.extend((0..self.lines[0][1]).map(|bit| inputs >> bit & 1));
        values.extend((0..latch_lines.len()).map(|bit| latches >> bit & 1));
        for line in &self.lines[gates] {
            values.push((values[line[1] / 2] ^ line[1] & 1) & (values[line[2] / 2] ^ line[2] & 1));
        }
        let gather = |lines: &[Vec<usize>], place: usize| {
            lines.iter().rfold(0, |bits, line| bits << 1 | values[line[place] / 2] ^ line[place] & 1)
        };
        (gather(&self.lines[outputs], 0), gather(&self.lines[latch_lines], 1))
    }
}
