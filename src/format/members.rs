//! Reads concatenated archives, as `cat a.gz b.gz` makes them, as one stream. Each is called a member. Zero
//! bytes may follow the last member, as they do on tape.

use std::io::{self, BufRead, ErrorKind, Read};

pub(super) struct Members<Input, Decoder> {
    /// The decoder of the current member, or `None` after the last.
    current: Option<Decoder>,
    open: fn(Input) -> io::Result<Decoder>,
    close: fn(Decoder) -> Input,
    allows_padding_between: bool,
}

impl<Input: BufRead, Decoder: Read> Members<Input, Decoder> {
    pub(super) fn new(
        input: Input,
        open: fn(Input) -> io::Result<Decoder>,
        close: fn(Decoder) -> Input,
    ) -> io::Result<Self> {
        Ok(Members { current: Some(open(input)?), open, close, allows_padding_between: false })
    }

    /// Allows a multiple of four zero bytes between members, as xz does. In other formats such zeros mean a
    /// lost member.
    pub(super) fn with_padding_between(self) -> Self {
        Members { allows_padding_between: true, ..self }
    }

    fn next_member(&self, mut input: Input) -> io::Result<Option<Decoder>> {
        let mut zeros = 0;
        loop {
            let bytes = input.fill_buf()?;
            match bytes.iter().take_while(|&&byte| byte == 0).count() {
                _ if bytes.is_empty() => return Ok(None),
                0 if zeros == 0 || (self.allows_padding_between && zeros % 4 == 0) => {
                    return (self.open)(input).map(Some);
                }
                0 => return Err(io::Error::new(ErrorKind::InvalidData, "other data follows its end")),
                count => {
                    input.consume(count);
                    zeros += count;
                }
            }
        }
    }
}

impl<Input: BufRead, Decoder: Read> Read for Members<Input, Decoder> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.current {
            let count = decoder.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            } else if let Some(ended) = self.current.take() {
                self.current = self.next_member((self.close)(ended))?;
            }
        }
        Ok(0)
    }
}
