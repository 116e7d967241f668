//! Reads the sections of a TLSF file, and evaluates nothing.

use std::ops::Range;

use super::expression::{Expressions, Id, Infix, Kind};
use super::expression_reader;
use super::tokens::{Tokens, is_name};
use crate::support::deadline::Deadline;
use crate::support::diagnostic::{Fault, shown};
use crate::synthesis::formats::refusals::fault;
use crate::synthesis::logic::problem::{Section, Semantics};

#[derive(Default)]
pub(super) struct File<'a> {
    pub(super) expressions: Expressions<'a>,
    /// `SEMANTICS`, with its offset.
    pub(super) semantics: Option<(Semantics, usize)>,
    pub(super) target: Option<(Semantics, usize)>,
    /// The offset of the word `Strict`.
    pub(super) strict: Option<usize>,
    pub(super) definitions: Vec<Definition<'a>>,
    pub(super) enumerations: Vec<Enumeration<'a>>,
    pub(super) declarations: Vec<Declaration<'a>>,
    pub(super) properties: Vec<Property>,
}

/// A name, with its offset.
pub(super) type Name<'a> = (&'a [u8], usize);

/// A parameter, a constant or a function.
pub(super) struct Definition<'a> {
    pub(super) name: Name<'a>,
    pub(super) is_parameter: bool,
    pub(super) arguments: Vec<&'a [u8]>,
    /// Each is an expression, which may have a guard.
    pub(super) cases: Vec<Id>,
}

pub(super) struct Enumeration<'a> {
    pub(super) name: Name<'a>,
    pub(super) width: usize,
    /// Each value, with its patterns of `0`, `1` and `*`.
    pub(super) values: Vec<(Name<'a>, Vec<&'a [u8]>)>,
}

pub(super) struct Declaration<'a> {
    pub(super) name: Name<'a>,
    pub(super) is_output: bool,
    pub(super) width: Width<'a>,
}

pub(super) enum Width<'a> {
    Single,
    Bus(Id),
    OfEnumeration(Name<'a>),
}

pub(super) struct Property {
    pub(super) is_guarantee: bool,
    pub(super) section: Section,
    pub(super) expression: Id,
    pub(super) span: Range<usize>,
}

pub(super) fn read<'a>(text: &'a [u8], deadline: &'a Deadline) -> Result<File<'a>, Fault> {
    let mut reader = Reader { tokens: Tokens::new(text, deadline)?, file: File::default() };
    reader.tokens.expect("INFO")?;
    reader.block(Reader::info_field)?;
    if reader.tokens.skip("GLOBAL")? {
        reader.block(Reader::global_section)?;
    }
    reader.tokens.expect("MAIN")?;
    reader.block(Reader::main_section)?;
    if reader.tokens.next.is_empty() {
        Ok(reader.file)
    } else {
        Err(reader.tokens.unexpected("the end of the file"))
    }
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    file: File<'a>,
}

impl<'a> Reader<'a> {
    /// Reads items in braces. Any number of semicolons may follow each item.
    fn block(&mut self, mut item: impl FnMut(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        self.tokens.expect("{")?;
        while !self.tokens.skip("}")? {
            item(self)?;
            while self.tokens.skip(";")? {}
        }
        Ok(())
    }

    /// A block whose items are separated by semicolons.
    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        self.block(|reader| {
            if reader.tokens.next != b";" {
                item(reader)?;
            }
            if reader.tokens.next == b"}" { Ok(()) } else { reader.tokens.expect(";") }
        })
    }

    fn expression(&mut self) -> Result<Id, Fault> {
        expression_reader::read(&mut self.tokens, &mut self.file.expressions)
    }

    fn info_field(&mut self) -> Result<(), Fault> {
        let field = self.tokens.next;
        if !matches!(field, b"TITLE" | b"DESCRIPTION" | b"SEMANTICS" | b"TARGET" | b"TAGS") {
            return Err(self
                .tokens
                .unexpected("`TITLE`, `DESCRIPTION`, `SEMANTICS`, `TARGET`, `TAGS` or `}`"));
        }
        self.tokens.take()?;
        self.tokens.expect(":")?;
        loop {
            match (field, self.tokens.next) {
                (b"SEMANTICS" | b"TARGET", b"Mealy") => self.set_semantics(field, Semantics::Mealy)?,
                (b"SEMANTICS" | b"TARGET", b"Moore") => self.set_semantics(field, Semantics::Moore)?,
                (b"SEMANTICS", b"Strict") => self.file.strict = Some(self.tokens.offset),
                (b"SEMANTICS", b"Finite") => {
                    return Err(fault(self.tokens.offset, "finite-trace TLSF is not supported"));
                }
                (b"SEMANTICS", _) => return Err(self.tokens.unexpected("`Mealy`, `Moore` or `Strict`")),
                (b"TARGET", _) => return Err(self.tokens.unexpected("`Mealy` or `Moore`")),
                (b"TAGS", b"}" | b";") => return Ok(()),
                (_, text) if text.starts_with(b"\"") || field == b"TAGS" && is_name(text) => {}
                _ => return Err(self.tokens.unexpected("a text in quotes")),
            }
            self.tokens.take()?;
            if !self.tokens.skip(",")? {
                return Ok(());
            }
        }
    }

    /// Takes the value of `SEMANTICS` or `TARGET`, which is the next token.
    fn set_semantics(&mut self, field: &[u8], value: Semantics) -> Result<(), Fault> {
        let known = if field == b"TARGET" { &mut self.file.target } else { &mut self.file.semantics };
        if known.get_or_insert((value, self.tokens.offset)).0 == value {
            return Ok(());
        }
        Err(fault(self.tokens.offset, format!("{} is both `Mealy` and `Moore`; choose one", shown(field))))
    }

    fn global_section(&mut self) -> Result<(), Fault> {
        if self.tokens.skip("PARAMETERS")? {
            self.list(|reader| reader.definition(true))
        } else if self.tokens.skip("DEFINITIONS")? {
            self.list(|reader| {
                if reader.tokens.skip("enum")? { reader.enumeration() } else { reader.definition(false) }
            })
        } else {
            Err(self.tokens.unexpected("`PARAMETERS`, `DEFINITIONS` or `}`"))
        }
    }

    fn definition(&mut self, is_parameter: bool) -> Result<(), Fault> {
        let name = self.tokens.name("a name to define")?;
        let mut arguments = Vec::new();
        if self.tokens.skip("(")? {
            while !self.tokens.skip(")")? {
                if !arguments.is_empty() {
                    self.tokens.expect(",")?;
                }
                arguments.push(self.tokens.name("the name of an argument")?.0);
            }
        }
        self.tokens.expect("=")?;
        let mut cases = vec![self.expression()?];
        while !matches!(self.tokens.next, b";" | b"}" | b"=") {
            let has_guard = self.file.expressions[cases[cases.len() - 1]].kind == Kind::Infix(Infix::Colon);
            let offset = self.tokens.offset;
            cases.push(self.expression()?);
            if !has_guard {
                return Err(fault(
                    offset,
                    "this is never reached; is an operator or a `;` missing before it?",
                ));
            }
        }
        self.file.definitions.push(Definition { name, is_parameter, arguments, cases });
        Ok(())
    }

    fn enumeration(&mut self) -> Result<(), Fault> {
        let mut enumeration = Enumeration {
            name: self.tokens.name("the name of the enumeration")?,
            width: 0,
            values: Vec::new(),
        };
        self.tokens.expect("=")?;
        while enumeration.values.is_empty() || is_name(self.tokens.next) {
            let name = self.tokens.name("the name of a value")?;
            self.tokens.expect(":")?;
            let mut patterns = Vec::new();
            while patterns.is_empty() || self.tokens.skip(",")? {
                let (offset, pattern) = (self.tokens.offset, self.tokens.bit_pattern()?);
                if ![0, pattern.len()].contains(&enumeration.width) {
                    return Err(fault(
                        offset,
                        format!(
                            "the values of {} have {} bits",
                            shown(enumeration.name.0),
                            enumeration.width
                        ),
                    ));
                }
                enumeration.width = pattern.len();
                patterns.push(pattern);
            }
            enumeration.values.push((name, patterns));
        }
        self.file.enumerations.push(enumeration);
        Ok(())
    }

    fn main_section(&mut self) -> Result<(), Fault> {
        let (is_guarantee, section) = match self.tokens.next {
            b"INPUTS" | b"OUTPUTS" => {
                let is_output = self.tokens.take()? == b"OUTPUTS";
                return self.list(|reader| reader.declaration(is_output));
            }
            b"INITIALLY" => (false, Section::Initial),
            b"PRESET" => (true, Section::Initial),
            b"REQUIRE" | b"REQUIREMENTS" => (false, Section::Invariant),
            b"ASSERT" | b"INVARIANTS" => (true, Section::Invariant),
            b"ASSUME" | b"ASSUMPTIONS" => (false, Section::General),
            b"GUARANTEE" | b"GUARANTEES" => (true, Section::General),
            _ => return Err(self.tokens.unexpected("a section such as `INPUTS` or `GUARANTEE`, or `}`")),
        };
        self.tokens.take()?;
        self.list(|reader| {
            let (start, expression) = (reader.tokens.offset, reader.expression()?);
            reader.file.properties.push(Property {
                is_guarantee,
                section,
                expression,
                span: start..reader.tokens.previous_end,
            });
            Ok(())
        })
    }

    fn declaration(&mut self, is_output: bool) -> Result<(), Fault> {
        let mut name = self.tokens.name("the name of a signal")?;
        let width = if self.tokens.skip("[")? {
            let width = self.expression()?;
            self.tokens.expect("]")?;
            Width::Bus(width)
        } else if is_name(self.tokens.next) {
            Width::OfEnumeration(std::mem::replace(&mut name, self.tokens.name("the name of a bus")?))
        } else {
            Width::Single
        };
        self.file.declarations.push(Declaration { name, is_output, width });
        Ok(())
    }
}
