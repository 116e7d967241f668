//! Which pass stands for each solver of another tool.

/// Each pass, with the tool's solvers that use its algorithm or a variant. Solvers that no pass matches are
/// listed under `solve`.
pub(super) struct Solvers(pub(super) &'static [(&'static str, &'static [&'static str])]);

impl Solvers {
    /// Each solver, with its pass.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.0.iter().flat_map(|&(pass, solvers)| solvers.iter().map(move |&solver| (solver, pass)))
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'static str> {
        self.pairs().map(|(solver, _)| solver)
    }

    pub(super) fn matching_pass(&self, name: &str) -> Option<&'static str> {
        let (_, pass) = self.pairs().find(|&(solver, _)| solver == name)?;
        (pass != "solve").then_some(pass)
    }
}
