//! Linear temporal logic: formulas as they were written, and in the normal form on which all further work is
//! done.

pub(crate) mod contract;
pub(crate) mod convert;
pub(crate) mod formula;
pub(crate) mod nnf;
pub(crate) mod normal_form;
pub(crate) mod order;
pub(crate) mod problem;
