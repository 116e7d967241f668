//! Assembles an HTML page that needs no network.

/// The parts of a page. `html` has the comments `/* style */`, `/* script */` and `/* data */` at the places
/// where the style, the script and the data go.
pub(super) struct Template {
    pub(super) html: &'static str,
    pub(super) style: &'static str,
    pub(super) script: &'static str,
}

impl Template {
    pub(super) fn fill(&self, data: &serde_json::Value) -> String {
        // With `<` escaped, no name can end the script element that holds the data.
        let data = data.to_string().replace('<', "\\u003c");
        self.html
            .replace("/* style */", self.style)
            .replace("/* script */", self.script)
            .replace("/* data */", &data)
    }
}
