//! The passes that a pipeline can name.

use std::sync::Arc;

use indexmap::IndexMap;

use super::arguments::PipelineMaker;
use super::pipeline::{Body, BoundPass, Stage};
use super::syntax::{self, Call};
use super::{Arguments, BadArgument, Pass, Pipeline};
use crate::support::diagnostic::{self, Fault};
use crate::support::error::Error;

type Constructor = dyn Fn(&mut Arguments<'_>) -> Result<Body, BadArgument> + Send + Sync;

struct Entry {
    name: String,
    description: String,
    stage: Stage,
    constructor: Box<Constructor>,
}

/// Names, descriptions and constructors of passes. It starts with the built-in ones.
pub struct Registry {
    /// By lower-case name, in the order of the help.
    entries: IndexMap<String, Entry>,
}

impl Registry {
    pub(crate) fn empty() -> Registry {
        Registry { entries: IndexMap::new() }
    }

    /// Adds a pass, or replaces the one of that name. A name consists of letters, digits, `-` and `_`.
    pub fn add<P: Pass>(
        &mut self,
        name: &str,
        description: &str,
        constructor: impl Fn(&mut Arguments<'_>) -> Result<P, BadArgument> + Send + Sync + 'static,
    ) {
        self.add_in(Stage::Game, name, description, move |arguments| {
            Ok(Body::OnGame(Arc::new(constructor(arguments)?)))
        });
    }

    /// Like `add`, for a pass of any stage.
    pub(crate) fn add_in(
        &mut self,
        stage: Stage,
        name: &str,
        description: &str,
        constructor: impl Fn(&mut Arguments<'_>) -> Result<Body, BadArgument> + Send + Sync + 'static,
    ) {
        let constructor = Box::new(constructor);
        let entry = Entry { name: name.to_owned(), description: description.to_owned(), stage, constructor };
        self.entries.insert(name.to_ascii_lowercase(), entry);
    }

    /// The name and the description of each pass on games.
    pub fn passes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.passes_in(Stage::Game)
    }

    pub(crate) fn passes_in(&self, stage: Stage) -> impl Iterator<Item = (&str, &str)> {
        let entries = self.entries.values().filter(move |entry| entry.stage == stage);
        entries.map(|entry| (entry.name.as_str(), entry.description.as_str()))
    }

    /// Reads a pipeline such as `selfloop,repeat(compress,psolB[own-parity])`.
    pub fn parse(&self, text: &str) -> Result<Pipeline, Error> {
        let text = text.as_bytes();
        let explain = |fault: Fault| Error::Pipeline(diagnostic::in_text("pipeline", text, fault));
        let (_, calls) =
            syntax::pipeline(text).map_err(|error| explain(Fault::of_parser(error, text.len() as u64)))?;
        self.of_calls(&calls).map_err(|bad| {
            explain(Fault::new(bad.address.saturating_sub(text.as_ptr().addr()) as u64, bad.message))
        })
    }

    fn bind(&self, call: &Call<'_>) -> Result<BoundPass, BadArgument> {
        let entry = self
            .find(&String::from_utf8_lossy(call.name))
            .map_err(|message| BadArgument::at(call.name, message))?;
        let mut arguments = Arguments::new(self, call, entry.stage);
        let body = (entry.constructor)(&mut arguments)?;
        let text = arguments.finish(&entry.name)?;
        Ok(BoundPass {
            name: entry.name.clone(),
            text,
            stage: arguments.stage,
            inner_texts: arguments.pass_texts,
            body,
        })
    }

    /// The name of a pass as it is registered and its stage, or a message with the nearest name.
    pub(crate) fn look_up(&self, name: &str) -> Result<(&str, Stage), String> {
        self.find(name).map(|entry| (entry.name.as_str(), entry.stage))
    }

    fn find(&self, name: &str) -> Result<&Entry, String> {
        let key = name.to_ascii_lowercase();
        self.entries.get(&key).ok_or_else(|| {
            let shown: String = key.chars().take(40).collect();
            let distances =
                self.entries.iter().map(|(known, entry)| (strsim::damerau_levenshtein(known, &shown), entry));
            let name: String = name.chars().take(40).collect();
            match distances
                .min_by_key(|&(distance, _)| distance)
                .filter(|&(distance, _)| distance <= 1 + shown.len() / 3)
            {
                Some((_, nearest)) => format!("no pass is called `{name}`; did you mean `{}`?", nearest.name),
                None => format!("no pass is called `{name}`; `pgopt passes` lists them"),
            }
        })
    }
}

impl PipelineMaker for Registry {
    fn of_calls(&self, calls: &[Call<'_>]) -> Result<Pipeline, BadArgument> {
        calls.iter().map(|call| self.bind(call)).collect::<Result<_, _>>().map(|passes| Pipeline { passes })
    }

    fn of_text(&self, text: &str) -> Result<Pipeline, Error> {
        self.parse(text)
    }
}
