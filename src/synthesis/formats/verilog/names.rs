//! Spells the names of signals as identifiers of Verilog, and reads such spellings back.

use foldhash::HashSet;

/// The reserved words of SystemVerilog (IEEE 1800-2017), which include those of Verilog.
const KEYWORDS: &str = "\
    accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before \
    begin bind bins binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle checker class \
    clocking cmos config const constraint context continue cover covergroup coverpoint cross deassign \
    default defparam design disable dist do edge else end endcase endchecker endclass endclocking \
    endconfig endfunction endgenerate endgroup endinterface endmodule endpackage endprimitive endprogram \
    endproperty endsequence endspecify endtable endtask enum event eventually expect export extends extern \
    final first_match for force foreach forever fork forkjoin function generate genvar global highz0 \
    highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout \
    input inside instance int integer interconnect interface intersect join join_any join_none large let \
    liblist library local localparam logic longint macromodule matches medium modport module nand negedge \
    nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed \
    parameter pmos posedge primitive priority program property protected pull0 pull1 pulldown pullup \
    pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref \
    reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually \
    s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled signed small soft \
    solve specify specparam static string strong strong0 strong1 struct super supply0 supply1 \
    sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran \
    tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until \
    until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while \
    wildcard wire with within wor xnor xor";

/// The names that a module has given out.
#[derive(Default)]
pub(super) struct Names(HashSet<String>);

impl Names {
    /// An identifier for `name`. A name that is taken gets underscores at its end.
    pub(super) fn fresh(&mut self, name: &[u8]) -> String {
        let mut text = String::new();
        for &byte in name {
            // An escaped identifier ends at a blank, and preprocessors act on backticks, quotes, slashes and
            // backslashes even inside one.
            if byte.is_ascii_graphic() && !b"`\"/\\".contains(&byte) {
                text.push(byte.into());
            } else {
                text += &format!("%{byte:02X}");
            }
        }
        while text.is_empty() || !self.0.insert(text.clone()) {
            text.push('_');
        }
        let is_simple = !text.starts_with(|first: char| first.is_ascii_digit())
            && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            && !KEYWORDS.split(' ').any(|keyword| keyword == text);
        if is_simple { text } else { format!("\\{text} ") }
    }
}

/// The bus and the index of a name such as `grant_0` or `grant[0]`.
pub(super) fn as_bit(name: &[u8]) -> Option<(&[u8], usize)> {
    let (name, separator) = name.strip_suffix(b"]").map_or((name, b'_'), |name| (name, b'['));
    let place = name.iter().rposition(|&byte| byte == separator).filter(|&place| place > 0)?;
    let digits = str::from_utf8(&name[place + 1..]).ok()?;
    let index: usize = digits.parse().ok()?;
    (index.to_string() == digits).then_some((&name[..place], index))
}

/// Normalises a name, so that a signal still matches its port after a tool such as Yosys has read the module:
/// `grant[0]` becomes `grant_0`, `%20` becomes a blank, and the backslash of an escaped identifier is
/// dropped.
pub(crate) fn from_verilog(name: &[u8]) -> Vec<u8> {
    let (mut plain, mut rest) = (Vec::new(), name.strip_prefix(b"\\").unwrap_or(name));
    while let [first, others @ ..] = rest {
        let digit = |place: usize| char::from(*others.get(place)?).to_digit(16);
        let (byte, length) = match (first, digit(0), digit(1)) {
            (b'%', Some(high), Some(low)) => ((16 * high + low) as u8, 3),
            _ => (*first, 1),
        };
        plain.push(byte);
        rest = &rest[length..];
    }
    match as_bit(&plain) {
        Some((bus, index)) => [bus, format!("_{index}").as_bytes()].concat(),
        None => plain,
    }
}
