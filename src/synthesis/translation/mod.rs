//! From a formula to a parity game that is built on demand.
//!
//! `components` gives each part of the formula's normal form a small deterministic automaton, whose states
//! are diagrams over `atoms`. `positions` runs them side by side, and lets the players set one signal after
//! the other. `game` turns their acceptance into priorities, and hands the result to the explorer, as Strix
//! does (Luttenberger, Meyer and Sickert, arXiv:1903.12576). `extraction` joins the moves of whole steps,
//! which gives the successor function of a parity automaton.

pub(crate) mod atoms;
mod codes;
mod components;
mod conditions;
pub(crate) mod extraction;
pub(crate) mod game;
mod horizon;
mod positions;
pub(crate) mod validity;
