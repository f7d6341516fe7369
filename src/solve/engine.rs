//! The boundary to clingo's C interface.
//!
//! Terms come from the `clingo` crate. Its `Control` is not used: only an observer can stop grounding, and the
//! crate's way to register one keeps a dangling pointer and never frees the control.

#![allow(unsafe_code, reason = "this is the engine's boundary")]

use std::ffi::{CStr, CString, c_void};
use std::ptr::{null, null_mut};
use std::sync::atomic::AtomicUsize;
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
    /// The engine points to it.
    observer: Arc<Observer>,
}

struct Observer {
    watch: Arc<Watch>,
    extra_disjunctions: AtomicUsize,
}

/// Adds rules without the grounder. They count once it is closed.
pub struct Backend<'a> {
    raw: *mut sys::clingo_backend_t,
    _control: &'a mut Control,
}

/// A model, for the length of one callback.
pub struct Found(*const sys::clingo_model_t);

pub struct GroundAtom {
    pub symbol: Symbol,
    /// `None` for a fact.
    pub literal: Option<Literal>,
}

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

unsafe extern "C" fn on_rule(
    choice: bool,
    _: *const u32,
    heads: usize,
    _: *const i32,
    _: usize,
    data: *mut c_void,
) -> bool {
    // SAFETY: the control that calls this holds the observer.
    let observer = unsafe { &*data.cast::<Observer>() };
    if !choice && heads >= 4 {
        observer.extra_disjunctions.fetch_add(heads / 2 - 1, Relaxed);
    }
    let go_on = observer.watch.check().is_ok();
    if !go_on {
        // SAFETY: the message is a C string, and is copied.
        unsafe { sys::clingo_set_error(sys::clingo_error_e_clingo_error_runtime as i32, c"stopped".as_ptr()) };
    }
    go_on
}

type OnModel<'a> = &'a mut (dyn FnMut(&Found) -> bool + Send);

unsafe extern "C" fn on_event(kind: u32, event: *mut c_void, on_model: *mut c_void, go_on: *mut bool) -> bool {
    if kind == sys::clingo_solve_event_type_e_clingo_solve_event_type_model {
        // SAFETY: `solve` keeps the closure until the search is closed, and clingo reports one model at a time.
        unsafe { *go_on = (*on_model.cast::<OnModel<'_>>())(&Found(event.cast())) };
    }
    true
}

impl Control {
    pub fn new(arguments: &[String], watch: Arc<Watch>) -> Result<Self, Error> {
        // Clingo parses its options through tables that it fills on first use.
        static CREATING: Mutex<()> = Mutex::new(());
        let arguments = arguments.iter().map(|argument| c_string(argument.as_str())).collect::<Result<Vec<_>, _>>()?;
        let pointers: Vec<_> = arguments.iter().map(|argument| argument.as_ptr()).collect();
        let _creating = CREATING.lock().unwrap_or_else(PoisonError::into_inner);
        unsafe extern "C" fn ignore(_: sys::clingo_warning_t, _: *const std::ffi::c_char, _: *mut c_void) {}
        // SAFETY: the arguments outlive the call. An observer of zeroes has no callbacks, and is copied.
        unsafe {
            let raw = ask(null_mut(), |raw| {
                sys::clingo_control_new(pointers.as_ptr(), pointers.len(), Some(ignore), null_mut(), 20, raw)
            })?;
            let control = Self { raw, observer: Arc::new(Observer { watch, extra_disjunctions: AtomicUsize::new(0) }) };
            let observer = sys::clingo_ground_program_observer { rule: Some(on_rule), ..std::mem::zeroed() };
            checked(sys::clingo_control_register_observer(
                raw,
                &observer,
                false,
                Arc::as_ptr(&control.observer).cast_mut().cast(),
            ))?;
            Ok(control)
        }
    }

    /// The most that the number of disjunctions can grow by, if the solver splits each into pairs of atoms.
    pub fn extra_disjunctions(&self) -> usize {
        self.observer.extra_disjunctions.load(Relaxed)
    }

    /// Runs a call that can take long without a look at the watch. If the observer stopped it, says why.
    fn patiently<T>(&self, call: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        self.observer.watch.deaf.store(true, Relaxed);
        let result = call();
        self.observer.watch.deaf.store(false, Relaxed);
        result.map_err(|error| self.observer.watch.check().err().unwrap_or(error))
    }

    pub fn with_backend(&mut self, add: impl FnOnce(&mut Backend<'_>) -> Result<(), Error>) -> Result<(), Error> {
        let watch = Arc::clone(&self.observer.watch);
        // SAFETY: the backend belongs to the control, which is borrowed for as long as it is open.
        let added = unsafe {
            let raw = ask(null_mut(), |backend| sys::clingo_control_backend(self.raw, backend))?;
            checked(sys::clingo_backend_begin(raw))?;
            add(&mut Backend { raw, _control: self }).and_then(|()| checked(sys::clingo_backend_end(raw)))
        };
        added.map_err(|error| watch.check().err().unwrap_or(error))
    }

    pub fn ground(&mut self, text: String) -> Result<(), Error> {
        let text = c_string(text)?;
        let part = sys::clingo_part { name: c"base".as_ptr(), params: null(), size: 0 };
        // SAFETY: the text and the part outlive the calls.
        self.patiently(|| unsafe {
            checked(sys::clingo_control_add(self.raw, part.name, null(), 0, text.as_ptr()))?;
            checked(sys::clingo_control_ground(self.raw, &part, 1, None, null_mut()))
        })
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

    /// The atoms of a predicate that some model may hold.
    pub fn atoms(&self, name: &str, arity: usize) -> Result<Vec<GroundAtom>, Error> {
        let (name, mut found) = (c_string(name)?, Vec::new());
        // SAFETY: the atoms belong to the control, and an iterator is only read while it is valid.
        unsafe {
            let atoms = ask(null(), |atoms| sys::clingo_control_symbolic_atoms(self.raw, atoms))?;
            let signature =
                ask(0, |signature| sys::clingo_signature_create(name.as_ptr(), arity as u32, true, signature))?;
            let mut at = ask(0, |at| sys::clingo_symbolic_atoms_begin(atoms, &signature, at))?;
            while ask(false, |valid| sys::clingo_symbolic_atoms_is_valid(atoms, at, valid))? {
                let symbol = ask(0, |symbol| sys::clingo_symbolic_atoms_symbol(atoms, at, symbol))?.into();
                let is_fact = ask(false, |fact| sys::clingo_symbolic_atoms_is_fact(atoms, at, fact))?;
                let literal = ask(0, |literal| sys::clingo_symbolic_atoms_literal(atoms, at, literal))?;
                // An atom that no rule kept has no literal.
                if is_fact || literal != 0 {
                    found.push(GroundAtom { symbol, literal: (!is_fact).then_some(literal) });
                }
                at = ask(0, |next| sys::clingo_symbolic_atoms_next(atoms, at, next))?;
            }
        }
        Ok(found)
    }

    /// Searches until there are no more models, or `on_model` returns false.
    pub fn solve(&mut self, assumptions: &[Literal], mut on_model: OnModel<'_>) -> Result<Outcome, Error> {
        // Only an asynchronous search can be cancelled.
        let mode = sys::clingo_solve_mode_e_clingo_solve_mode_async;
        let data = (&raw mut on_model).cast();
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
        let handle = self.patiently(|| ask(null_mut(), start))?;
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
                self.observer.watch.check()?;
                sys::clingo_solve_handle_wait(handle, POLL, &mut finished);
            }
            let result = ask(0, |result| sys::clingo_solve_handle_get(handle, result))?;
            let (mut core, mut size) = (null(), 0);
            if result & sys::clingo_solve_result_e_clingo_solve_result_unsatisfiable != 0 {
                checked(sys::clingo_solve_handle_core(handle, &mut core, &mut size))?;
            }
            // The core is null when no assumption is to blame.
            let core = if core.is_null() { Vec::new() } else { std::slice::from_raw_parts(core, size).to_vec() };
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
