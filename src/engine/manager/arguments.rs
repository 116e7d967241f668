//! The options and the inner pipeline that the text of a pipeline gives to one pass.

use super::pipeline::{Pipeline, Stage};
use super::syntax::{Call, Setting};
use crate::support::error::Error;

/// Builds the inner pipelines of a pass. `Registry` implements this, and the trait keeps this file from
/// importing it.
pub(super) trait PipelineMaker: Sync {
    fn of_calls(&self, calls: &[Call<'_>]) -> Result<Pipeline, BadArgument>;
    fn of_text(&self, text: &str) -> Result<Pipeline, Error>;
}

/// What a pass's constructor reads its configuration from. An option or inner pipeline that the constructor
/// never asks for is reported as an error.
pub struct Arguments<'a> {
    registry: &'a dyn PipelineMaker,
    call: &'a Call<'a>,
    /// The stage of the pass, and so of those that it holds.
    pub(super) stage: Stage,
    known_options: Vec<String>,
    /// The options that were given and the inner pipeline, as they print.
    printed_options: Vec<String>,
    printed_inner: Option<String>,
    pub(super) pass_texts: Vec<String>,
}

/// Why a pass cannot be made from its arguments.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct BadArgument {
    pub(super) message: String,
    /// The memory address of the faulty slice of the pipeline's text, from which `Registry::parse` computes
    /// its offset.
    pub(super) address: usize,
}

impl BadArgument {
    pub(super) fn at(text: &[u8], message: String) -> BadArgument {
        BadArgument { message, address: text.as_ptr().addr() }
    }
}

impl<'a> Arguments<'a> {
    pub(super) fn new(registry: &'a dyn PipelineMaker, call: &'a Call<'a>, stage: Stage) -> Arguments<'a> {
        Arguments {
            registry,
            call,
            stage,
            known_options: Vec::new(),
            printed_options: Vec::new(),
            printed_inner: None,
            pass_texts: Vec::new(),
        }
    }

    /// Whether the option is given, as in `psol[one-edge]`.
    pub fn flag(&mut self, name: &str) -> Result<bool, BadArgument> {
        match self.find(name)? {
            Some(Setting { key, value: Some(_) }) => {
                Err(BadArgument::at(key, format!("`{name}` takes no value")))
            }
            Some(_) => {
                self.printed_options.push(name.to_owned());
                Ok(true)
            }
            None => Ok(false),
        }
    }

    /// The value of an option, as in `budget[work=100]`.
    pub fn value<T: std::str::FromStr<Err: std::fmt::Display>>(
        &mut self,
        name: &str,
    ) -> Result<Option<T>, BadArgument> {
        let Some(&Setting { key, value }) = self.find(name)? else { return Ok(None) };
        let value = value
            .ok_or_else(|| BadArgument::at(key, format!("`{name}` needs a value, as in `{name}=...`")))?;
        let text = String::from_utf8_lossy(value);
        let is_plain = !value.is_empty() && value.iter().all(|&byte| super::syntax::is_name_byte(byte));
        let quote = if !text.contains('"') && !is_plain {
            "\""
        } else if !is_plain && !text.contains('\'') {
            "'"
        } else {
            ""
        };
        self.printed_options.push(format!("{name}={quote}{text}{quote}"));
        text.parse()
            .map(Some)
            .map_err(|cause| BadArgument::at(value, format!("bad value for `{name}`: {cause}")))
    }

    /// The pipeline in parentheses, if there is one.
    pub fn optional_pipeline(&mut self) -> Result<Option<Pipeline>, BadArgument> {
        let Some(calls) = &self.call.inner else { return Ok(None) };
        let pipeline = self.registry.of_calls(calls)?;
        // A combinator of synthesis serves any of its stages, and belongs to that of its first pass.
        if self.stage != Stage::Game && !matches!(pipeline.passes[0].stage, Stage::Game | Stage::Whole) {
            self.stage = pipeline.passes[0].stage;
        }
        if let Some((call, inner)) =
            calls.iter().zip(&pipeline.passes).find(|(_, inner)| inner.stage != self.stage)
        {
            let [own, other] = [self.stage, inner.stage].map(Stage::name);
            let message = match inner.stage {
                Stage::Whole => format!("`{}` cannot stand inside another pass", inner.name),
                _ => format!("`{}` belongs to the {other} stage, but stands in the {own} stage", inner.name),
            };
            return Err(BadArgument::at(call.name, message));
        }
        self.printed_inner = Some(pipeline.to_string());
        self.pass_texts.extend(pipeline.pass_texts().map(str::to_owned));
        Ok(Some(pipeline))
    }

    /// The pipeline in parentheses, which must be there.
    pub fn pipeline(&mut self) -> Result<Pipeline, BadArgument> {
        let name = String::from_utf8_lossy(self.call.name);
        let example = if self.stage == Stage::Game { "psolB" } else { "..." };
        self.optional_pipeline()?
            .ok_or_else(|| self.error(format!("`{name}` needs a pipeline, as in `{name}({example})`")))
    }

    /// The pipeline in parentheses, or else `default`.
    pub fn pipeline_or(&mut self, default: &str) -> Result<Pipeline, BadArgument> {
        self.optional_pipeline()?.map_or_else(|| self.parse_pipeline(default), Ok)
    }

    /// A pipeline that the pass itself spells out.
    pub fn parse_pipeline(&mut self, text: &str) -> Result<Pipeline, BadArgument> {
        let pipeline = self.registry.of_text(text).map_err(|error| self.error(error.to_string()))?;
        self.pass_texts.extend(pipeline.pass_texts().map(str::to_owned));
        Ok(pipeline)
    }

    /// An error of the constructor's own, placed at the name of the pass.
    pub fn error(&self, message: impl Into<String>) -> BadArgument {
        BadArgument::at(self.call.name, message.into())
    }

    /// The canonical text of the call, once every argument has been asked for.
    pub(super) fn finish(&self, name: &str) -> Result<String, BadArgument> {
        let is_known =
            |key: &[u8]| self.known_options.iter().any(|known| key.eq_ignore_ascii_case(known.as_bytes()));
        if let Some(unknown) = self.call.options.iter().find(|setting| !is_known(setting.key)) {
            let message = match self.known_options.as_slice() {
                [] => format!("`{name}` has no options"),
                known => format!("`{name}` has no such option; it has `{}`", known.join("`, `")),
            };
            return Err(BadArgument::at(unknown.key, message));
        }
        if self.call.inner.is_some() && self.printed_inner.is_none() {
            return Err(self.error(format!("`{name}` takes no pipeline; options go in square brackets")));
        }
        let options = if self.printed_options.is_empty() {
            String::new()
        } else {
            format!("[{}]", self.printed_options.join(","))
        };
        let inner = self.printed_inner.as_ref().map_or(String::new(), |inner| format!("({inner})"));
        Ok(format!("{name}{options}{inner}"))
    }

    fn find(&mut self, name: &str) -> Result<Option<&'a Setting<'a>>, BadArgument> {
        self.known_options.push(name.to_owned());
        let mut given =
            self.call.options.iter().filter(|setting| setting.key.eq_ignore_ascii_case(name.as_bytes()));
        match (given.next(), given.next()) {
            (_, Some(again)) => Err(BadArgument::at(again.key, format!("`{name}` is given twice"))),
            (first, None) => Ok(first),
        }
    }
}
