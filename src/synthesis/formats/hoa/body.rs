//! Parses the body of an automaton: the states and their edges. A label whose text has come before is not
//! parsed again.

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashMapExt};
use indexmap::IndexSet;

use super::header::Header;
use super::labels::Evaluator;
use super::shapes::{ParsedEdge, Shapes};
use super::tokens::{after, blanks, index, starts_with_digit, string};
use super::turns::Turns;
use super::{PendingWarnings, refuse_at, require_more, state_number, target};
use crate::support::tokens::{Parsed, refuse};
use crate::synthesis::automaton::{Edge, State, variable_of};
use crate::synthesis::bdd::{Bdd, Space};

pub(super) struct Body {
    pub(super) states: Vec<State>,
    pub(super) shapes: Vec<Vec<Bdd>>,
    /// The `atoms` of these edges are positions in `colour_lists`.
    pub(super) edges: Vec<Edge>,
    pub(super) colour_lists: IndexSet<Vec<u32>, RandomState>,
}

pub(super) struct Reader<'a, 's> {
    header: &'s Header<'a>,
    space: &'s Space,
    evaluator: Evaluator<'a, 's>,
    body: Body,
    is_listed: Vec<bool>,
    shapes: Shapes<'s>,
    turns: Option<Turns<'s>>,
    /// The first state of the environment in a split automaton that has no edge for some inputs.
    incomplete_state: Option<&'a [u8]>,
    labels_by_text: HashMap<&'a [u8], u32>,
    /// The label of each valuation, once a state has implicit labels.
    valuations: Vec<u32>,
    // Scratch buffers for the present state.
    edges: Vec<ParsedEdge<'a>>,
    colours: Vec<u32>,
}

impl<'a, 's> Reader<'a, 's> {
    pub(super) fn new(header: &'s Header<'a>, space: &'s Space) -> Reader<'a, 's> {
        Reader {
            header,
            space,
            evaluator: Evaluator::new(space, &header.places),
            body: Body {
                states: Vec::new(),
                shapes: Vec::new(),
                edges: Vec::new(),
                colour_lists: IndexSet::from_iter([Vec::new()]),
            },
            is_listed: Vec::new(),
            shapes: Shapes::new(space, header),
            turns: None,
            incomplete_state: None,
            labels_by_text: HashMap::new(),
            valuations: Vec::new(),
            edges: Vec::new(),
            colours: Vec::new(),
        }
    }

    /// Parses the body, up to and including `--END--`.
    pub(super) fn read(
        mut self,
        mut input: &'a [u8],
        warnings: &mut PendingWarnings<'a>,
    ) -> Parsed<'a, Body> {
        self.evaluator.define(&self.header.aliases)?;
        self.turns = Turns::new(self.header, self.space)?.1;
        while let Some(rest) = after(b"State:", input)? {
            input = self.state(rest)?.0;
        }
        require_more(input)?;
        let Some(rest) = after(b"--END--", input)? else {
            return refuse(input, "expected an edge, `State:` or `--END--`");
        };
        let used = self.body.edges.iter().map(|edge| edge.target).chain(self.header.starts.iter().copied());
        let unlisted = used.filter(|&state| self.is_listed.get(state as usize) != Some(&true));
        if let Some(highest) = unlisted.max() {
            let effect =
                if self.header.is_deterministic { "the controller loses there" } else { "it has no edges" };
            warnings.push((input, format!("state {highest} is used but not listed, so {effect}")));
            self.body.states.resize(self.body.states.len().max(highest as usize + 1), State::default());
        }
        if let Some((_, owners)) = &self.header.owners {
            self.body.states.resize(owners.len(), State::default());
        }
        if let Some(place) = self.incomplete_state {
            let message =
                "this state of the environment has no edge for some inputs, so the controller loses on those";
            warnings.push((place, message.to_owned()));
        }
        Ok((rest, Body { shapes: self.shapes.into_lists(), ..self.body }))
    }

    /// Parses one state with its edges, from just after `State:`, checks the edges, and adds them to the
    /// body.
    fn state(&mut self, start: &'a [u8]) -> Parsed<'a, ()> {
        let (place, own_label) = self.label(start)?;
        let (rest, number) = state_number(place, self.header.state_count)?;
        let number = number as usize;
        if number >= self.is_listed.len() {
            self.is_listed.resize(number + 1, false);
            self.body.states.resize(number + 1, State::default());
        }
        if std::mem::replace(&mut self.is_listed[number], true) {
            return refuse(place, format!("state {number} is listed twice"));
        }
        let rest = if rest.starts_with(b"\"") { string(rest)?.0 } else { rest };
        let (mut input, own_colours) = self.colours(rest, 0)?;

        self.edges.clear();
        let mut are_labelled = None;
        while input.starts_with(b"[") || starts_with_digit(input) {
            let (rest, label) = self.label(input)?;
            if label.is_some() && own_label.is_some() {
                return refuse(input, "this edge has a label, but so has its state");
            }
            let label = label.or(own_label);
            if *are_labelled.get_or_insert(label.is_some()) != label.is_some() {
                return refuse(input, "some edges of this state have labels, and some have none");
            }
            let (rest, target) = target(rest, self.header.state_count)?;
            let (rest, atoms) = self.colours(rest, own_colours)?;
            self.edges.push(ParsedEdge {
                label: label.unwrap_or(0),
                edge: Edge { target, atoms },
                place: input,
            });
            input = rest;
        }
        if are_labelled == Some(false) {
            self.label_implicitly(place)?;
        }
        let shape = self.shapes.shape_number(&mut self.edges, place)?;
        if let Some(turns) = &mut self.turns {
            turns.check(number, &self.edges, &self.shapes)?;
            if self.header.is_deterministic
                && self.incomplete_state.is_none()
                && refuse_at(place, turns.lacks_inputs(number, &self.edges, &self.shapes))?
            {
                self.incomplete_state = Some(place);
            }
        }
        self.body.states[number] = State { shape, first_edge: self.body.edges.len() as u32 };
        self.body.edges.extend(self.edges.iter().map(|written| written.edge));
        Ok((input, ()))
    }

    /// The label in brackets, if there is one.
    #[inline]
    fn label(&mut self, input: &'a [u8]) -> Parsed<'a, Option<u32>> {
        let Some(inside) = input.strip_prefix(b"[") else { return Ok((input, None)) };
        // A comment could hide a `]`, so a label that contains a comment bypasses the cache.
        let text =
            memchr::memchr2(b']', b'/', inside).filter(|&end| inside[end] == b']').map(|end| &inside[..end]);
        if let Some(text) = text
            && let Some(&known) = self.labels_by_text.get(text)
        {
            return Ok((blanks(&inside[text.len() + 1..])?.0, Some(known)));
        }
        let (rest, function) = self.evaluator.label(blanks(inside)?.0)?;
        let Some(rest) = after(b"]", rest)? else { return refuse(rest, "expected `&`, `|` or `]`") };
        let number = self.shapes.label_number(function);
        self.labels_by_text.extend(text.map(|text| (text, number)));
        Ok((rest, Some(number)))
    }

    /// Parses the colours in braces, if there are any, and adds those of the list `inherited`. Both
    /// `inherited` and the result are positions in `colour_lists`.
    #[inline]
    fn colours(&mut self, input: &'a [u8], inherited: u32) -> Parsed<'a, u32> {
        let Some(mut rest) = after(b"{", input)? else { return Ok((input, inherited)) };
        let lists = &mut self.body.colour_lists;
        self.colours.clone_from(&lists[inherited as usize]);
        while starts_with_digit(rest) {
            let colour;
            (rest, colour) = index(rest, self.header.colour_count, "colour", "`Acceptance:` has")?;
            // Colours that the condition does not mention are dropped, so edges that differ only in those
            // count as the same edge.
            if self.header.acceptance.mentions(colour) {
                self.colours.push(colour);
            }
        }
        let Some(rest) = after(b"}", rest)? else {
            return refuse(rest, "expected the number of a colour, or `}`");
        };
        self.colours.sort_unstable();
        self.colours.dedup();
        let list =
            lists.get_index_of(&self.colours).unwrap_or_else(|| lists.insert_full(self.colours.clone()).0);
        Ok((rest, list as u32))
    }

    /// Gives the edges of the present state HOA's implicit labels: on edge `i`, proposition `p` holds if bit
    /// `p` of `i` is set.
    fn label_implicitly(&mut self, place: &'a [u8]) -> Parsed<'a, ()> {
        let count = self.header.propositions.len();
        if !self.edges.len().is_power_of_two() || self.edges.len().ilog2() as usize != count {
            let edges = self.edges.len();
            return refuse(
                place,
                format!(
                    "without labels a state needs 2^{count} edges, one for each valuation, but this has {edges}"
                ),
            );
        }
        for valuation in self.valuations.len()..self.edges.len() {
            let cube = self.space.cube(
                (0..count).map(|bit| (variable_of(self.header.places[bit]), valuation >> bit & 1 == 1)),
            );
            self.valuations.push(self.shapes.label_number(refuse_at(place, cube)?));
        }
        for (written, &label) in self.edges.iter_mut().zip(&self.valuations) {
            written.label = label;
        }
        Ok((place, ()))
    }
}
