//! Finds where a game's text can be cut into blocks of whole statements. Not every line break or semicolon
//! will do: a node can wrap over lines, and a semicolon can be missing, or stand in a label or a comment.

use super::game_syntax::{Statement, Title, is_at_end, skip_blanks, statement, title};
use crate::support::tokens::is_line_break;

/// `cut_at_semicolon` tries this many lines from the end. If it fails, the whole block is parsed.
const SEARCHED_LINES: usize = 1000;

pub(super) fn find_cut(lines: &[u8], is_first: bool) -> Option<usize> {
    let mut rest = lines;
    if is_first {
        match title(lines) {
            Title::None => {}
            Title::Above(header) => rest = header,
            Title::Unclear => return None,
        }
    }
    let cut = cut_at_semicolon(rest).or_else(|| cut_by_parsing(rest))?;
    Some(lines.len() - rest.len() + cut)
}

/// The end of the last line that ends in a semicolon and certainly holds no comment.
fn cut_at_semicolon(lines: &[u8]) -> Option<usize> {
    let mut end = lines.len();
    for line in lines[..lines.len() - 1].rsplit(|&byte| is_line_break(byte)).take(SEARCHED_LINES) {
        let parts: Vec<&[u8]> = line.splitn(4, |&byte| byte == b'"').collect();
        let is_plain = |part: &[u8]| !part.iter().any(|byte| b"%#/".contains(byte));
        let has_no_comment = match parts[..] {
            [before, _label, after] => is_plain(before) && is_plain(after),
            _ => is_plain(line),
        };
        if has_no_comment && line.trim_ascii_end().ends_with(b";") {
            return Some(end);
        }
        end -= line.len() + 1;
    }
    None
}

/// The end of `lines`, unless further text could continue the last statement. In that case the start of that
/// statement, or `None` if it is the only one.
fn cut_by_parsing(lines: &[u8]) -> Option<usize> {
    let first = skip_blanks(lines);
    let mut rest = first;
    loop {
        if let [b';', after @ ..] = rest {
            rest = skip_blanks(after);
            continue;
        } else if rest.is_empty() {
            return Some(lines.len());
        }
        let may_go_on = match statement(rest, |_, _| {}) {
            Ok((after, Statement::Node(node)))
                if node.unterminated.is_some() && skip_blanks(after).is_empty() =>
            {
                true
            }
            Ok((after, _)) => {
                rest = skip_blanks(after);
                continue;
            }
            Err(error) => is_at_end(rest, &error),
        };
        return if may_go_on {
            (rest.len() < first.len()).then(|| lines.len() - rest.len())
        } else {
            Some(lines.len())
        };
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use crate::format::source::Source;
    use crate::reader::GameReader;

    /// A small game with every liberty of layout, and now and then a mistake.
    fn random_text(rng: &mut Rng) -> String {
        let pick = |rng: &mut Rng, choices: &[&'static str]| choices[rng.usize(..choices.len())];
        let gaps = [" ", " ", " ", "\n", "\r\n", "\r", " # a, b;\n", "\n% \"c\";\n\n", " // d\n  "];
        let gaps = &gaps[..rng.usize(1..=gaps.len())];
        let mut tokens =
            vec![pick(rng, &["", "", "A title;\n", "1 title\nof two lines; \n", "% note;\n"]).to_owned()];
        tokens.push(
            pick(rng, &["parity 5;", "parity\n5\n;", "parity 5\n", "parity 5; start\n2;", ""]).to_owned(),
        );
        let ends = [";", ";", ";\n", ";\n", "\n", "\n;\n"];
        let ends = &ends[rng.usize(..ends.len())..];
        for id in 0..6 {
            tokens.extend([id, rng.u8(..9), rng.u8(..2), rng.u8(..6)].map(|number| number.to_string()));
            for _ in 0..rng.usize(..3) {
                tokens.extend([",".to_owned(), rng.u8(..6).to_string()]);
            }
            let label = pick(rng, &["", "", "\"a\"", "\"b;#\"", "\"c\"d\"", "\"/\";\""]);
            tokens.push(format!("{label}{}", pick(rng, ends)));
        }
        if rng.u8(..4) == 0 {
            tokens.remove(rng.usize(..tokens.len()));
        }
        tokens.iter().map(|token| format!("{token}{}", pick(rng, gaps))).collect()
    }

    #[test]
    fn where_blocks_are_cut_never_changes_what_is_read() {
        let mut games = 0;
        for seed in 0..3000 {
            let mut rng = Rng::with_seed(seed);
            let text = random_text(&mut rng);
            let read = |block_bytes: Option<usize>| {
                let mut source = Source::bytes("game", text.as_bytes());
                source.block_bytes = block_bytes;
                let mut reader = GameReader::new();
                let game = reader.read_source(source).map_err(|error| error.to_string());
                (game.map(|game| format!("{game:?}")), reader.warnings().to_vec())
            };
            let whole = read(None);
            games += usize::from(whole.0.is_ok());
            for block_bytes in [1, 2, 7, rng.usize(8..100)] {
                assert_eq!(read(Some(block_bytes)), whole, "seed {seed}, blocks of {block_bytes}:\n{text}");
            }
        }
        assert!(games > 1000, "{games}");
    }
}
