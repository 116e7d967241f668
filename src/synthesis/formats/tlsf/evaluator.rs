//! Evaluates the expressions of TLSF. The evaluator keeps an explicit stack of tasks, so that neither deep
//! nesting nor recursive definitions in a file can overflow the call stack.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::expression::{Expressions, Id, Infix, Kind, Prefix};
use super::sections::Definition;
use super::values::{Complaint, Value, Values};
use crate::support::deadline::Deadline;
use crate::support::diagnostic::{Fault, shown};
use crate::support::limits;
use crate::synthesis::formats::refusals::too_many;
use crate::synthesis::logic::formula::{Binary, Formula, Term, Unary};

/// The deadline is looked at once in this many steps.
const STEPS_BETWEEN_POLLS: usize = 1 << 14;

/// What a name stands for outside any function.
#[derive(Clone, Copy)]
pub(super) enum Global<'a> {
    Value(Value),
    Defined(&'a Definition<'a>),
}

pub(super) struct Evaluator<'a> {
    expressions: &'a Expressions<'a>,
    pub(super) globals: HashMap<&'a [u8], Global<'a>>,
    pub(super) values: Values<'a>,
    /// The offsets of the comparisons that have a member of a set of signals on one side.
    pub(super) doubtful_comparisons: BTreeSet<usize>,
    most_steps: usize,
    deadline: &'a Deadline,
    next_poll: usize,
    tasks: Vec<Task>,
    stack: Vec<Value>,
    /// The variables in scope, innermost last.
    bindings: Vec<(&'a [u8], Value)>,
    /// The current member of each big operator that is under way.
    members: Vec<Value>,
    calls: Vec<Call<'a>>,
    /// The result of each call, or `None` while it is under way.
    results: HashMap<(&'a [u8], Vec<Value>), Option<Value>>,
}

struct Call<'a> {
    definition: &'a Definition<'a>,
    arguments: Vec<Value>,
    /// The first of `Evaluator::bindings` that is visible inside this call.
    first_binding: usize,
    offset: usize,
}

#[derive(Clone, Copy)]
enum Task {
    /// Pushes the value of the expression.
    Evaluate(Id),
    /// Replaces the values of the expression's operands by its own.
    Apply(Id),
    /// Evaluates a guard, in which `&&`, `||` and `->` skip what cannot matter.
    Guard(Id),
    AfterLeftGuard(Id, Binary),
    /// Matches the value on the stack with the pattern.
    Match(Id),
    /// Tries the cases of the current call from this one on. The numbers run through the cases twice, and
    /// those guarded by `otherwise` are tried only in the second round.
    Case(usize),
    AfterGuard(usize),
    Return,
    /// Starts the loop over the variable at this position of a big operator such as `&&[0 <= i < n]`. At the
    /// position after the last variable, it evaluates the body.
    Bind(Id, usize),
    AfterBounds(Id, usize),
    /// Binds a big operator's variable to one member of a set. The fields are the operator, the position of
    /// the variable, the set, and the position of the member.
    Member(Id, usize, Value, usize),
    Unbind,
    /// Combines the values from this height of the stack upwards with the big operator.
    Join(Id, usize),
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(expressions: &'a Expressions<'a>, deadline: &'a Deadline) -> Evaluator<'a> {
        Evaluator {
            expressions,
            globals: HashMap::default(),
            values: Values::default(),
            most_steps: limits::EVALUATION_STEPS + 2 * expressions.len(),
            doubtful_comparisons: BTreeSet::new(),
            deadline,
            next_poll: STEPS_BETWEEN_POLLS,
            members: Vec::new(),
            tasks: Vec::new(),
            stack: Vec::new(),
            bindings: Vec::new(),
            calls: Vec::new(),
            results: HashMap::default(),
        }
    }

    pub(super) fn evaluate(&mut self, root: Id) -> Result<Value, Fault> {
        self.tasks.push(Task::Evaluate(root));
        while let Some(task) = self.tasks.pop() {
            let place = match task {
                Task::Evaluate(id)
                | Task::Apply(id)
                | Task::Guard(id)
                | Task::AfterLeftGuard(id, _)
                | Task::Match(id)
                | Task::Join(id, _) => id,
                Task::Bind(id, level) | Task::AfterBounds(id, level) => self.expressions.operands(id)[level],
                Task::AfterGuard(case) => self.case(case),
                _ => root,
            };
            let offset = match task {
                Task::Case(_) => self.current_call().offset,
                _ => self.expressions[place].offset,
            };
            self.perform(task)
                .and_then(|()| self.check_limits())
                .map_err(|complaint| complaint.at(offset))?;
        }
        Ok(self.pop())
    }

    /// Counts one step, and fails if the steps, the subformulas or the time have run out.
    pub(super) fn check_limits(&mut self) -> Result<(), Complaint> {
        self.values.steps += 1;
        if self.values.steps > self.most_steps {
            let excess = format!("evaluating the file takes more than {} steps", limits::EVALUATION_STEPS);
            return Err(Complaint::past_limit(excess));
        } else if self.values.formulas.len() > limits::SUBFORMULAS {
            return Err(Complaint(too_many(0, limits::SUBFORMULAS, "subformulas")));
        } else if self.values.steps >= self.next_poll {
            self.next_poll = self.values.steps + STEPS_BETWEEN_POLLS;
            if self.deadline.has_passed() {
                return Err(Complaint(Fault::out_of_time()));
            }
        }
        Ok(())
    }

    /// Carries out one task, which may push further tasks. The task that is pushed last runs first.
    fn perform(&mut self, task: Task) -> Result<(), Complaint> {
        let expressions = self.expressions;
        match task {
            Task::Evaluate(id) => match (expressions[id].kind, expressions.operands(id)) {
                (Kind::Big(_), _) => self.tasks.extend([Task::Join(id, self.stack.len()), Task::Bind(id, 0)]),
                (Kind::Bounded(_), &[bounds, body])
                    if expressions[bounds].kind == Kind::Infix(Infix::Colon) =>
                {
                    self.evaluate_then(&[expressions.operands(bounds), &[body]].concat(), Task::Apply(id));
                }
                (Kind::Infix(operator @ (Infix::Matches | Infix::Colon)), _) => {
                    // These are errors here, whatever their operands, which may not even have a value.
                    self.values.infix(operator, Value::truth(true), Value::truth(true))?;
                }
                (_, []) => self.apply(id)?,
                (_, operands) => self.evaluate_then(operands, Task::Apply(id)),
            },
            Task::Apply(id) => self.apply(id)?,
            Task::Guard(id) => match (expressions[id].kind, expressions.operands(id)) {
                (
                    Kind::Infix(Infix::Logic(operator @ (Binary::And | Binary::Or | Binary::Implies))),
                    &[left, _],
                ) => {
                    self.tasks.extend([Task::AfterLeftGuard(id, operator), Task::Guard(left)]);
                }
                (Kind::Prefix(Prefix::Logic(Unary::Not)), &[operand]) => {
                    self.tasks.extend([Task::Apply(id), Task::Guard(operand)])
                }
                (Kind::Infix(Infix::Matches), &[subject, pattern]) => {
                    self.evaluate_then(&[subject], Task::Match(pattern))
                }
                (Kind::Otherwise, _) => self.stack.push(Value::truth(true)),
                _ => self.tasks.push(Task::Evaluate(id)),
            },
            Task::AfterLeftGuard(id, operator) => {
                if self.pop_truth()? == (operator == Binary::Or) {
                    self.stack.push(Value::truth(operator != Binary::And));
                } else {
                    self.tasks.push(Task::Guard(expressions.operands(id)[1]));
                }
            }
            Task::Match(pattern) => {
                let subject = self.pop().formula()?;
                let is_match = self.matches(subject, pattern)?;
                self.stack.push(Value::truth(is_match));
            }
            Task::Case(case) => self.try_case(case)?,
            Task::AfterGuard(case) if self.pop_truth()? => {
                self.tasks.push(Task::Evaluate(expressions.operands(self.case(case))[1]))
            }
            Task::AfterGuard(case) => self.tasks.push(Task::Case(case + 1)),
            Task::Return => {
                let call = self.calls.pop().expect("a call is under way");
                self.bindings.truncate(call.first_binding);
                self.results.insert((call.definition.name.0, call.arguments), self.stack.last().copied());
            }
            Task::Bind(id, level) => match expressions.operands(id)[level..] {
                [body] => self.tasks.push(Task::Evaluate(body)),
                _ => self.evaluate_then(&self.binder(id, level)?.bounds, Task::AfterBounds(id, level)),
            },
            Task::AfterBounds(id, level) => {
                let set = match self.binder(id, level)?.excluded {
                    None => self.pop(),
                    Some([before, after]) => {
                        let (last, first) = (self.pop().number()?, self.pop().number()?);
                        self.values.range(first.saturating_add(before), 1, last.saturating_sub(after))?
                    }
                };
                self.values.members(set)?;
                self.tasks.push(Task::Member(id, level, set, 0));
            }
            Task::Member(id, level, set, place) => {
                if let Some(&member) = self.values.members(set)?.get(place) {
                    self.bindings.push((self.binder(id, level)?.variable, member));
                    self.members.push(member);
                    self.tasks.extend([
                        Task::Member(id, level, set, place + 1),
                        Task::Unbind,
                        Task::Bind(id, level + 1),
                    ]);
                }
            }
            Task::Unbind => {
                self.bindings.pop();
                self.members.pop();
            }
            Task::Join(id, height) => {
                let Kind::Big(operator) = expressions[id].kind else {
                    unreachable!("only a big operator joins")
                };
                let members = self.stack.split_off(height);
                let value = self.join(operator, &members)?;
                self.stack.push(value);
            }
        }
        Ok(())
    }

    fn evaluate_then(&mut self, operands: &[Id], task: Task) {
        self.tasks.push(task);
        self.tasks.extend(operands.iter().rev().map(|&operand| Task::Evaluate(operand)));
    }

    /// Replaces the values of the expression's operands on the stack by the value of the expression. A call
    /// of a definition may only schedule the tasks that will do so.
    fn apply(&mut self, id: Id) -> Result<(), Complaint> {
        let operands = self.expressions.operands(id);
        let value = match self.expressions[id].kind {
            Kind::Number(number) => Value::Number(number),
            Kind::Constant(value) => Value::truth(value),
            Kind::Wildcard => return Err("`_` belongs in a pattern".into()),
            Kind::Otherwise => return Err("`otherwise` belongs in a guard".into()),
            Kind::Name(name) | Kind::Call(name) => match self.look_up(name)? {
                Global::Defined(definition) => {
                    return self.call(definition, operands.len(), self.expressions[id].offset);
                }
                Global::Value(value) if operands.is_empty() => value,
                Global::Value(_) => return Err(format!("{} is no function", shown(name)).into()),
            },
            Kind::Bit(name) => {
                let index = self.pop().number()?;
                match self.look_up(name)? {
                    Global::Value(Value::Bus(first, width)) if (0..width.into()).contains(&index) => {
                        Value::Formula(self.values.signal(first + index as u32))
                    }
                    Global::Value(Value::Bus(_, width)) => {
                        return Err(format!(
                            "index {index} is out of range: the width of {} is {width}",
                            shown(name)
                        )
                        .into());
                    }
                    _ => return Err(format!("{} is no bus", shown(name)).into()),
                }
            }
            Kind::Set => {
                let members = self.stack.split_off(self.stack.len() - operands.len());
                self.values.set(members)
            }
            Kind::Range => {
                let (last, second, first) =
                    (self.pop().number()?, self.pop().number()?, self.pop().number()?);
                self.values.range(first, second.saturating_sub(first), last)?
            }
            Kind::Prefix(operator) => {
                let operand = self.pop();
                self.values.prefix(operator, operand)?
            }
            Kind::Infix(operator) => {
                let (right, left) = (self.pop(), self.pop());
                if matches!(operator, Infix::Equal | Infix::Unequal) && self.compares_members(left, right) {
                    self.doubtful_comparisons.insert(self.expressions[id].offset);
                }
                self.values.infix(operator, left, right)?
            }
            Kind::Bounded(operator) => {
                self.bounded(operator, self.expressions[operands[0]].kind == Kind::Infix(Infix::Colon))?
            }
            Kind::Big(_) => unreachable!("it is joined"),
        };
        self.stack.push(value);
        Ok(())
    }

    /// Whether both sides depend on signals, and one of them is the current member of a big operator's set.
    /// The author of such a comparison may mean to compare the names of the signals, not their values.
    fn compares_members(&mut self, left: Value, right: Value) -> bool {
        if !self.values.is_signal(left) || !self.values.is_signal(right) {
            return false;
        }
        self.values.steps += self.members.len() / 8;
        self.members.contains(&left) || self.members.contains(&right)
    }

    fn bounded(&mut self, operator: Unary, has_range: bool) -> Result<Value, Complaint> {
        if has_range == (operator == Unary::Next) {
            return Err("expected bounds as in `X[2]`, `F[1:3]` or `G[1:3]`".into());
        }
        let (body, last) = (self.pop().formula()?, self.pop().number()?);
        let first = if has_range { self.pop().number()? } else { last };
        if last < first {
            return Ok(Value::truth(operator == Unary::Globally));
        } else if first < 0 {
            return Err(format!("a bound cannot be negative, and this one is {first}").into());
        } else if last as u64 > limits::DELAY {
            return Err(Complaint::past_limit(format!("the bound {last} is above {}", limits::DELAY)));
        }
        self.values.steps += last as usize;
        Ok(Value::Formula(self.values.formulas.bounded(operator, first as u64, Some(last as u64), body)))
    }

    fn join(&mut self, operator: Infix, members: &[Value]) -> Result<Value, Complaint> {
        let mut all = match operator {
            Infix::Logic(operator) => {
                let formulas: Vec<Formula> =
                    members.iter().map(|member| member.formula()).collect::<Result<_, _>>()?;
                let joined =
                    formulas.into_iter().reduce(|all, next| self.values.formulas.binary(operator, all, next));
                return Ok(Value::Formula(joined.unwrap_or(Formula::constant(operator == Binary::And))));
            }
            Infix::Plus | Infix::Times => Value::Number((operator == Infix::Times).into()),
            Infix::Union => self.values.set(Vec::new()),
            _ => *members.first().ok_or("this is an intersection of no sets")?,
        };
        for &member in members {
            all = self.values.infix(operator, all, member)?;
            self.check_limits()?;
        }
        Ok(all)
    }

    fn look_up(&mut self, name: &[u8]) -> Result<Global<'a>, Complaint> {
        let visible = &self.bindings[self.calls.last().map_or(0, |call| call.first_binding)..];
        self.values.steps += visible.len() / 8;
        let bound = visible.iter().rfind(|binding| binding.0 == name).map(|binding| Global::Value(binding.1));
        bound.or_else(|| self.globals.get(name).copied()).ok_or_else(|| {
            let is_operator = Infix::spelled(name).is_some() || Kind::prefix(name, false).is_some();
            let remark = if is_operator { ", and as an operator it lacks an operand" } else { "" };
            format!("{} is not declared{remark}", shown(name)).into()
        })
    }

    /// Calls `definition` on the top `count` values of the stack. Results are memoised, which also exposes a
    /// call that needs its own result.
    fn call(&mut self, definition: &'a Definition<'a>, count: usize, offset: usize) -> Result<(), Complaint> {
        let name = definition.name.0;
        if count != definition.arguments.len() {
            return Err(format!(
                "the number of arguments of {} is {}, not {count}",
                shown(name),
                definition.arguments.len()
            )
            .into());
        }
        let key = (name, self.stack.split_off(self.stack.len() - count));
        match self.results.get(&key) {
            Some(&Some(result)) => self.stack.push(result),
            Some(None) => return Err(format!("the recursion of {} never ends", shown(name)).into()),
            None if self.calls.len() >= limits::CALL_DEPTH => {
                let excess = format!(
                    "the recursion of {} is endless, or deeper than {} calls",
                    shown(name),
                    limits::CALL_DEPTH
                );
                return Err(Complaint::past_limit(excess));
            }
            None => {
                self.calls.push(Call {
                    definition,
                    arguments: key.1.clone(),
                    first_binding: self.bindings.len(),
                    offset,
                });
                self.bindings.extend(definition.arguments.iter().copied().zip(key.1.iter().copied()));
                self.results.insert(key, None);
                self.tasks.extend([Task::Return, Task::Case(0)]);
            }
        }
        Ok(())
    }

    fn current_call(&self) -> &Call<'a> {
        self.calls.last().expect("a call is under way")
    }

    fn case(&self, case: usize) -> Id {
        let cases = &self.current_call().definition.cases;
        cases[case % cases.len()]
    }

    fn try_case(&mut self, case: usize) -> Result<(), Complaint> {
        let Call { definition, first_binding, .. } = *self.current_call();
        if case == 2 * definition.cases.len() {
            return Err(format!("no guard of {} holds for these arguments", shown(definition.name.0)).into());
        }
        // A pattern that failed may have bound some variables.
        self.bindings.truncate(first_binding + definition.arguments.len());
        let id = self.case(case);
        match (self.expressions[id].kind, self.expressions.operands(id)) {
            (Kind::Infix(Infix::Colon), &[guard, _])
                if (self.expressions[guard].kind == Kind::Otherwise) != (case >= definition.cases.len()) =>
            {
                self.tasks.push(Task::Case(case + 1));
            }
            (Kind::Infix(Infix::Colon), &[guard, _]) => {
                self.tasks.extend([Task::AfterGuard(case), Task::Guard(guard)])
            }
            _ => self.tasks.push(Task::Evaluate(id)),
        }
        Ok(())
    }

    /// Whether `subject` matches `pattern`. The names in the pattern are bound along the way, and stay bound
    /// even if the match fails.
    fn matches(&mut self, subject: Formula, pattern: Id) -> Result<bool, Complaint> {
        let (mut pairs, first_binding) = (vec![(subject, pattern)], self.bindings.len());
        while let Some((formula, pattern)) = pairs.pop() {
            self.values.steps += 1;
            let term = self.values.formulas[formula];
            match (self.expressions[pattern].kind, term) {
                (Kind::Wildcard, _) => {}
                (Kind::Name(name), _) => {
                    self.values.steps += self.bindings.len() - first_binding;
                    let is_repeated = self.bindings[first_binding..].iter().any(|&(bound, _)| bound == name);
                    if is_repeated
                        || self.calls.last().is_some_and(|call| call.definition.arguments.contains(&name))
                    {
                        return Err(format!(
                            "{} is already bound, and a name in a pattern must be new",
                            shown(name)
                        )
                        .into());
                    }
                    self.bindings.push((name, Value::Formula(formula)));
                }
                (Kind::Constant(wanted), Term::Constant(value)) if wanted == value => {}
                (Kind::Prefix(Prefix::Logic(wanted)), Term::Unary(operator, _)) if wanted == operator => {}
                (Kind::Infix(Infix::Logic(wanted)), Term::Binary(operator, ..)) if wanted == operator => {}
                (Kind::Constant(_) | Kind::Prefix(Prefix::Logic(_)) | Kind::Infix(Infix::Logic(_)), _) => {
                    return Ok(false);
                }
                _ => return Err("a pattern is made of names, `_` and the operators of LTL".into()),
            }
            pairs.extend(term.operands().into_iter().zip(self.expressions.operands(pattern).iter().copied()));
        }
        Ok(true)
    }

    fn binder(&self, big: Id, level: usize) -> Result<Binder<'a>, Complaint> {
        let expressions = self.expressions;
        let split = |id: Id| match (expressions[id].kind, expressions.operands(id)) {
            (Kind::Infix(operator), &[left, right]) => Some((operator, left, right)),
            _ => None,
        };
        let name = |id: Id| if let Kind::Name(name) = expressions[id].kind { Some(name) } else { None };
        let binder = || match split(expressions.operands(big)[level])? {
            (Infix::Element, variable, set) => {
                Some(Binder { variable: name(variable)?, bounds: vec![set], excluded: None })
            }
            (upper @ (Infix::Less | Infix::AtMost), start, last) => {
                let (lower @ (Infix::Less | Infix::AtMost), first, variable) = split(start)? else {
                    return None;
                };
                let excluded = Some([lower, upper].map(|operator| (operator == Infix::Less).into()));
                Some(Binder { variable: name(variable)?, bounds: vec![first, last], excluded })
            }
            _ => None,
        };
        binder().ok_or_else(|| "expected a range such as `0 <= i < n`, or `i IN set`".into())
    }

    fn pop(&mut self) -> Value {
        self.stack.pop().expect("each task has its operands")
    }

    fn pop_truth(&mut self) -> Result<bool, Complaint> {
        let value = self.pop();
        let truth = if let Value::Formula(formula) = value { self.values.truth(formula) } else { None };
        truth.ok_or_else(|| value.misfit("true or false"))
    }
}

/// `variable IN set`, or `first <= variable < last`.
struct Binder<'a> {
    variable: &'a [u8],
    /// The set, or the two ends.
    bounds: Vec<Id>,
    /// For each end, 1 if it is left out.
    excluded: Option<[i64; 2]>,
}
