//! The boundary to clingo's C interface.
//!
//! Symbols come from the `clingo` crate. Its `Control` is not used: it cannot silence the engine without keeping a
//! dangling pointer, and its searches leak.

#![allow(unsafe_code, reason = "this is the engine's boundary")]

use std::ffi::{CStr, CString, c_void};
use std::ptr::{null, null_mut};

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use clingo::Symbol;
use clingo_sys as sys;

use crate::error::{Error, ErrorKind};
use crate::watch::Watch;

/// Seconds between two looks at the watch during a search.
const POLL: f64 = 0.02;

/// A program atom, or its negative for the atom under `not`.
pub type Literal = i32;

pub struct Control {
    raw: *mut sys::clingo_control_t,
    watch: Arc<Watch>,
}

// SAFETY: a control keeps nothing in the thread that made it, and `&mut self` gives it to one thread at a time.
unsafe impl Send for Control {}

/// Adds ground rules. They count once it is closed.
pub struct Backend<'a> {
    raw: *mut sys::clingo_backend_t,
    _control: &'a mut Control,
}

/// A model, for the length of one callback.
pub struct Found(*const sys::clingo_model_t);

pub struct Outcome {
    pub exhausted: bool,
    /// Where there is no model: literals that include the assumptions to blame.
    pub core: Vec<Literal>,
}

fn checked(succeeded: bool) -> Result<(), Error> {
    if succeeded {
        return Ok(());
    }
    // SAFETY: both read this thread's last error. The text is copied at once, since the next error frees it.
    let (code, message) = unsafe {
        let message = sys::clingo_error_message();
        (
            sys::clingo_error_code(),
            if message.is_null() { "".into() } else { CStr::from_ptr(message).to_string_lossy().into_owned() },
        )
    };
    Err(if code == sys::clingo_error_e_clingo_error_bad_alloc as i32 {
        Error::stopped(ErrorKind::OutOfResources, "the solver ran out of memory")
    } else {
        internal(message)
    })
}

pub fn internal(reason: impl std::fmt::Display) -> Error {
    Error::stopped(ErrorKind::Internal, format!("the solver failed, which is a bug in l2asp: {reason}"))
}

fn c_string(text: impl Into<Vec<u8>>) -> Result<CString, Error> {
    CString::new(text).map_err(internal)
}

/// Calls a function that answers through its last argument.
fn ask<T>(mut answer: T, call: impl FnOnce(*mut T) -> bool) -> Result<T, Error> {
    checked(call(&raw mut answer))?;
    Ok(answer)
}

/// What a search reports while it runs.
pub enum Event<'a> {
    Model(&'a Found),
    /// No model costs less than this by the first objective.
    Bound(i64),
}

/// Returns whether to go on.
type Listener<'a> = &'a mut (dyn FnMut(Event<'_>) -> bool + Send);

/// The engine's pair of a pointer and a length.
#[repr(C)]
struct Costs(*const i64, usize);

unsafe extern "C" fn on_event(kind: u32, event: *mut c_void, listener: *mut c_void, go_on: *mut bool) -> bool {
    // SAFETY: `solve` keeps the listener until the search is closed, and each event has the type that its kind says.
    unsafe {
        let listener = &*listener.cast::<Mutex<Listener<'_>>>();
        let tell = |event: Event<'_>| listener.lock().unwrap_or_else(PoisonError::into_inner)(event);
        if kind == sys::clingo_solve_event_type_e_clingo_solve_event_type_model {
            *go_on = tell(Event::Model(&Found(event.cast())));
        } else if kind == sys::clingo_solve_event_type_e_clingo_solve_event_type_unsat
            && let Costs(first, 1..) = *event.cast::<Costs>()
        {
            tell(Event::Bound(*first));
        }
    }
    true
}

/// What clingo's grounder writes.
pub enum Statement<'a> {
    Rule {
        is_choice: bool,
        head: &'a [Literal],
        body: &'a [Literal],
    },
    Weighted {
        is_choice: bool,
        head: &'a [Literal],
        bound: i32,
        terms: &'a [[i32; 2]],
    },
    Minimize {
        priority: i32,
        terms: &'a [[i32; 2]],
    },
    /// An atom that is shown, and its number, which is 0 for a fact.
    Shown(Symbol, Literal),
}

/// Takes each statement. Its error stops the grounder, and is kept beside it.
type Observer<'a> = (&'a mut dyn FnMut(Statement<'_>) -> Result<(), Error>, Result<(), Error>);

/// # Safety
/// `start` must point to `len` items that read the same as `T`, unless there are none.
unsafe fn items<'a, T, S>(start: *const S, len: usize) -> &'a [T] {
    // SAFETY: as the caller promises.
    if len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(start.cast(), len) } }
}

/// # Safety
/// `observer` must be the one that `Control::ground` registered.
unsafe fn observe(observer: *mut c_void, statement: Statement<'_>) -> bool {
    // SAFETY: `ground` keeps the observer for as long as the control, and the grounder runs on one thread.
    unsafe {
        let (take, outcome) = &mut *observer.cast::<Observer<'_>>();
        *outcome = take(statement);
        if outcome.is_err() {
            sys::clingo_set_error(sys::clingo_error_e_clingo_error_runtime as i32, c"stopped".as_ptr());
        }
        outcome.is_ok()
    }
}

unsafe extern "C" fn on_rule(
    is_choice: bool,
    head: *const u32,
    heads: usize,
    body: *const i32,
    len: usize,
    to: *mut c_void,
) -> bool {
    // SAFETY: clingo passes its own arrays, and atoms read the same signed.
    unsafe { observe(to, Statement::Rule { is_choice, head: items(head, heads), body: items(body, len) }) }
}

type Weighted = *const sys::clingo_weighted_literal_t;

unsafe extern "C" fn on_sum(
    is_choice: bool,
    head: *const u32,
    heads: usize,
    bound: i32,
    terms: Weighted,
    len: usize,
    to: *mut c_void,
) -> bool {
    // SAFETY: as in `on_rule`, and a weighted literal is a literal followed by its weight.
    unsafe { observe(to, Statement::Weighted { is_choice, head: items(head, heads), bound, terms: items(terms, len) }) }
}

unsafe extern "C" fn on_minimize(priority: i32, terms: Weighted, len: usize, to: *mut c_void) -> bool {
    // SAFETY: as in `on_sum`.
    unsafe { observe(to, Statement::Minimize { priority, terms: items(terms, len) }) }
}

unsafe extern "C" fn on_shown(symbol: u64, atom: u32, to: *mut c_void) -> bool {
    // SAFETY: clingo passes the pointer that it was given.
    unsafe { observe(to, Statement::Shown(symbol.into(), atom.cast_signed())) }
}

impl Control {
    /// Has clingo's grounder work out a program, and hand each statement to `take`, and none to its solver.
    pub fn ground(
        text: &str,
        watch: &Arc<Watch>,
        take: &mut dyn FnMut(Statement<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (text, mut observer): (_, Observer<'_>) = (c_string(text)?, (take, Ok(())));
        let control = Self::new(&["--warn=none".to_owned()], Arc::clone(watch))?;
        let part = sys::clingo_part { name: c"base".as_ptr(), params: null(), size: 0 };
        watch.deaf.store(true, Relaxed);
        // SAFETY: a callback of zeros is none. The control is freed before the text and the observer.
        let grounded = checked(unsafe {
            let callbacks = sys::clingo_ground_program_observer {
                rule: Some(on_rule),
                weight_rule: Some(on_sum),
                minimize: Some(on_minimize),
                output_atom: Some(on_shown),
                ..std::mem::zeroed()
            };
            sys::clingo_control_register_observer(control.raw, &callbacks, true, (&raw mut observer).cast())
                && sys::clingo_control_add(control.raw, part.name, null(), 0, text.as_ptr())
                && sys::clingo_control_ground(control.raw, &part, 1, None, null_mut())
        });
        drop(control);
        watch.deaf.store(false, Relaxed);
        observer.1.and(grounded)
    }

    pub fn new(arguments: &[String], watch: Arc<Watch>) -> Result<Self, Error> {
        // Clingo parses its options through tables that it fills on first use.
        static CREATING: Mutex<()> = Mutex::new(());
        let arguments = arguments.iter().map(|argument| c_string(argument.as_str())).collect::<Result<Vec<_>, _>>()?;
        let pointers: Vec<_> = arguments.iter().map(|argument| argument.as_ptr()).collect();
        let _creating = CREATING.lock().unwrap_or_else(PoisonError::into_inner);
        unsafe extern "C" fn ignore(_: sys::clingo_warning_t, _: *const std::ffi::c_char, _: *mut c_void) {}
        // SAFETY: the arguments outlive the call.
        let raw = ask(null_mut(), |raw| unsafe {
            sys::clingo_control_new(pointers.as_ptr(), pointers.len(), Some(ignore), null_mut(), 20, raw)
        })?;
        Ok(Self { raw, watch })
    }

    pub fn with_backend(&mut self, add: impl FnOnce(&mut Backend<'_>) -> Result<(), Error>) -> Result<(), Error> {
        // SAFETY: the backend belongs to the control, which is borrowed for as long as it is open.
        unsafe {
            let raw = ask(null_mut(), |backend| sys::clingo_control_backend(self.raw, backend))?;
            checked(sys::clingo_backend_begin(raw))?;
            add(&mut Backend { raw, _control: self }).and_then(|()| checked(sys::clingo_backend_end(raw)))
        }
    }

    /// Sets an option such as `solve.enum_mode` for the searches to come.
    pub fn configure(&mut self, option: &str, value: &str) -> Result<(), Error> {
        let (option, value) = (c_string(option)?, c_string(value)?);
        // SAFETY: the configuration belongs to the control, and the strings outlive the calls.
        unsafe {
            let configuration = ask(null_mut(), |found| sys::clingo_control_configuration(self.raw, found))?;
            let root = ask(0, |key| sys::clingo_configuration_root(configuration, key))?;
            let key = ask(0, |key| sys::clingo_configuration_map_at(configuration, root, option.as_ptr(), key))?;
            checked(sys::clingo_configuration_value_set(configuration, key, value.as_ptr()))
        }
    }

    /// Searches until there are no more models, a limit on conflicts is reached, or the listener returns false.
    pub fn solve(&mut self, assumptions: &[Literal], listener: Listener<'_>) -> Result<Outcome, Error> {
        // Several threads may report at once.
        let mut listener = Mutex::new(listener);
        // Only an asynchronous search can be cancelled.
        let mode = sys::clingo_solve_mode_e_clingo_solve_mode_async;
        let data = (&raw mut listener).cast();
        let start = |handle| {
            // SAFETY: the handle is closed below, on every path, before the closure and the assumptions go.
            unsafe {
                sys::clingo_control_solve(
                    self.raw,
                    mode,
                    assumptions.as_ptr(),
                    assumptions.len(),
                    Some(on_event),
                    data,
                    handle,
                )
            }
        };
        self.watch.deaf.store(true, Relaxed);
        let handle = ask(null_mut(), start);
        self.watch.deaf.store(false, Relaxed);
        let handle = handle?;
        // SAFETY: the handle is open, and is not used after it is closed.
        unsafe {
            let outcome = self.await_outcome(handle);
            let closed = checked(sys::clingo_solve_handle_close(handle));
            outcome.and_then(|outcome| closed.map(|()| outcome))
        }
    }

    /// # Safety
    /// The handle must be open.
    unsafe fn await_outcome(&self, handle: *mut sys::clingo_solve_handle_t) -> Result<Outcome, Error> {
        // SAFETY: the handle is open, and the core is copied before it is closed.
        unsafe {
            let mut finished = false;
            while !finished {
                self.watch.check()?;
                sys::clingo_solve_handle_wait(handle, POLL, &mut finished);
            }
            let result = ask(0, |result| sys::clingo_solve_handle_get(handle, result))?;
            let (mut core, mut size) = (null(), 0);
            if result & sys::clingo_solve_result_e_clingo_solve_result_unsatisfiable != 0 {
                checked(sys::clingo_solve_handle_core(handle, &mut core, &mut size))?;
            }
            // The core is null when no assumption is to blame.
            let core = items(core, if core.is_null() { 0 } else { size }).to_vec();
            Ok(Outcome { exhausted: result & sys::clingo_solve_result_e_clingo_solve_result_exhausted != 0, core })
        }
    }
}

impl Drop for Control {
    fn drop(&mut self) {
        // SAFETY: no search is open, and the pointer is not used again.
        unsafe { sys::clingo_control_free(self.raw) }
    }
}

fn narrowed(terms: &[(Literal, i64)]) -> Result<Vec<[i32; 2]>, Error> {
    terms.iter().map(|&(literal, weight)| Ok([literal, weight.try_into().map_err(internal)?])).collect()
}

impl Backend<'_> {
    /// The atom for a symbol, or a new one without a name.
    pub fn atom(&mut self, symbol: Option<Symbol>) -> Result<Literal, Error> {
        let mut symbol = symbol.map(u64::from);
        let symbol = symbol.as_mut().map_or(null_mut(), std::ptr::from_mut);
        // SAFETY: the backend is open, and the symbol may be null.
        ask(0, |atom| unsafe { sys::clingo_backend_add_atom(self.raw, symbol, atom) }).map(u32::cast_signed)
    }

    pub fn rule(&mut self, choice: bool, head: &[Literal], body: &[Literal]) -> Result<(), Error> {
        // SAFETY: the backend is open, and atoms are positive, so they read the same unsigned.
        checked(unsafe {
            sys::clingo_backend_rule(self.raw, choice, head.as_ptr().cast(), head.len(), body.as_ptr(), body.len())
        })
    }

    /// The head holds where the weights of the true literals add up to the bound.
    pub fn weighted(&mut self, head: &[Literal], bound: i64, terms: &[(Literal, i64)]) -> Result<(), Error> {
        let (bound, terms) = (bound.try_into().map_err(internal)?, narrowed(terms)?);
        // SAFETY: as in `rule`, and a weighted literal is a literal followed by its weight.
        checked(unsafe {
            sys::clingo_backend_weight_rule(
                self.raw,
                false,
                head.as_ptr().cast(),
                head.len(),
                bound,
                terms.as_ptr().cast(),
                terms.len(),
            )
        })
    }

    pub fn minimize(&mut self, priority: i32, terms: &[(Literal, i64)]) -> Result<(), Error> {
        let terms = narrowed(terms)?;
        // SAFETY: as in `weighted`.
        checked(unsafe { sys::clingo_backend_minimize(self.raw, priority, terms.as_ptr().cast(), terms.len()) })
    }

    pub fn project(&mut self, atoms: &[Literal]) -> Result<(), Error> {
        // SAFETY: as in `rule`.
        checked(unsafe { sys::clingo_backend_project(self.raw, atoms.as_ptr().cast(), atoms.len()) })
    }
}

impl Found {
    pub fn holds(&self, literal: Literal) -> Result<bool, Error> {
        // SAFETY: the model lives for the whole callback.
        ask(false, |holds| unsafe { sys::clingo_model_is_true(self.0, literal, holds) })
    }

    pub fn is_proven_best(&self) -> Result<bool, Error> {
        // SAFETY: the model lives for the whole callback.
        ask(false, |is_proven| unsafe { sys::clingo_model_optimality_proven(self.0, is_proven) })
    }

    pub fn shown(&self) -> Result<Vec<u64>, Error> {
        let shown = sys::clingo_show_type_e_clingo_show_type_shown;
        // SAFETY: the model lives for the whole callback, and the buffer has the size that clingo asks for.
        unsafe {
            let mut symbols = vec![0; ask(0, |size| sys::clingo_model_symbols_size(self.0, shown, size))?];
            checked(sys::clingo_model_symbols(self.0, shown, symbols.as_mut_ptr(), symbols.len()))?;
            Ok(symbols)
        }
    }
}
