//! Running the binary in a scratch folder, and comparing with golden files.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::OnceLock;

use l2asp::{Program, Search};
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_l2asp");

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files of one kind in a folder of the project, sorted. There is at least one.
pub fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    assert!(!paths.is_empty(), "{folder} has no .{extension} file");
    paths
}

pub fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap()
}

pub fn assert_golden(path: &Path, actual: &str) {
    let expected = fs::read_to_string(path).unwrap_or_default();
    if expected != actual && std::env::var_os("L2ASP_BLESS").is_some() {
        return fs::write(path, actual).unwrap();
    }
    assert!(
        expected == actual,
        "{} differs:\n{}",
        path.display(),
        similar::TextDiff::from_lines(&expected, actual).unified_diff()
    );
}

/// All models of a text, each as one line, sorted. Both grounders give them, unless it cannot be written.
pub fn models(text: &str) -> Vec<String> {
    let program = Program::parse(text).unwrap();
    let by = |grounder| {
        let models = program.solve(&Search::default().grounder(grounder)).unwrap();
        let mut models: Vec<_> = models.map(|model| model.unwrap().to_string()).collect();
        models.sort();
        models
    };
    let models = by(l2asp::Grounder::L2asp);
    assert!(program.to_asp().is_err() || by(l2asp::Grounder::Clingo) == models, "the grounders differ on {text}");
    models
}

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    /// Waits for the process to end.
    pub fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let code = output.status.code().unwrap_or_else(|| panic!("killed, perhaps at its deadline: {output:?}"));
        Self { code, out: text(&output.stdout), err: text(&output.stderr) }
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    #[track_caller]
    pub fn gives(&self, code: i32, out: &str) {
        assert_eq!((self.code, self.out.as_str()), (code, out), "{}", self.err);
    }

    #[track_caller]
    pub fn refuses(&self, words: &str) {
        assert!(self.code == 2 && self.out.is_empty() && self.err.contains(words), "{self:?}");
    }
}

/// How long the processes of one folder may run.
const DEADLINE_SECONDS: u32 = 300;

/// A scratch folder. The processes that it starts, and theirs, are killed when it is dropped or its deadline passes.
pub struct Folder {
    root: TempDir,
    seconds: u32,
    watchdog: OnceLock<Child>,
}

impl Drop for Folder {
    fn drop(&mut self) {
        if let Some(watchdog) = self.watchdog.get_mut() {
            _ = watchdog.wait();
        }
    }
}

impl Folder {
    pub fn new() -> Self {
        Self::with_deadline(DEADLINE_SECONDS)
    }

    pub fn with_deadline(seconds: u32) -> Self {
        Self { root: TempDir::new().unwrap(), seconds, watchdog: OnceLock::new() }
    }

    /// A folder with this text in `a.l`.
    pub fn with(text: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write("a.l", text);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        read(self.path(name))
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        self.process(BINARY, arguments)
    }

    /// Every process of a test starts here.
    pub fn process(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.path("")).env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(unix)]
        self.supervise(&mut command);
        command
    }

    /// Puts the process in the watchdog's group, and undoes what `nohup` or a background shell did to our signals.
    #[cfg(unix)]
    #[allow(unsafe_code, reason = "only `pre_exec` can set a child's signal dispositions")]
    fn supervise(&self, command: &mut Command) {
        use std::os::unix::process::CommandExt;
        let watchdog = self.watchdog.get_or_init(|| {
            // Its input ends when the folder is dropped, or the tests are killed.
            let script = format!("{{ sleep {}; kill -KILL -$$; }} & read -r end; kill -KILL -$$", self.seconds);
            Command::new("sh").args(["-c", &script]).stdin(Stdio::piped()).process_group(0).spawn().unwrap()
        });
        // SAFETY: zero is a valid `sigset_t`, and these calls are safe between `fork` and `exec`.
        unsafe {
            command.process_group(watchdog.id().cast_signed()).pre_exec(|| {
                for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGXFSZ] {
                    libc::signal(signal, libc::SIG_DFL);
                }
                let mut none = std::mem::zeroed();
                libc::sigemptyset(&mut none);
                libc::sigprocmask(libc::SIG_SETMASK, &none, std::ptr::null_mut());
                Ok(())
            });
        }
    }

    /// The arguments are split at spaces.
    pub fn run(&self, arguments: &str) -> Run {
        self.feed(&arguments.split(' ').collect::<Vec<_>>(), "")
    }

    pub fn feed(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
        let writer = std::thread::spawn(move || _ = stdin.write_all(&input));
        let run = Run::of(child);
        writer.join().unwrap();
        run
    }

    /// A shell that runs this script, and finds `l2asp`.
    pub fn shell(&self, script: &str) -> Command {
        let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut command = self.process("sh", &["-c", script]);
        command.env("PATH", path);
        command
    }

    pub fn run_shell(&self, script: &str) -> Run {
        Run::of(self.shell(script).spawn().unwrap())
    }

    /// The same on a terminal, whose screen is standard output. It needs util-linux's `script`.
    #[cfg(target_os = "linux")]
    pub fn terminal(&self, script: &str) -> Command {
        let mut terminal = self.shell("exec script --quiet --return --command \"$SCRIPT\" /dev/null");
        terminal.env("SCRIPT", script).env("SHELL", "/bin/sh").env("TERM", "xterm");
        terminal
    }

    #[cfg(target_os = "linux")]
    pub fn run_on_terminal(&self, script: &str) -> Run {
        let mut child = self.terminal(script).spawn().unwrap();
        let _keyboard = child.stdin.take();
        Run::of(child)
    }
}

/// Seating 16 of the 17 is easy. To prove that no more can sit is not, since no two are alike.
pub const SEATING: &str = "type pigeon = {1..17}. type hole = {1..16}.
    maybe sits(pigeon P, hole H) if (P * P + P * H * H + H) % 23 > 1.
    |{sits(pigeon P, H)}| <= 1 for every hole H. seated(pigeon P) if sits(P, some hole).
    maximize |{seated(pigeon P)}|.";

/// More pigeons than holes: no model, and no solver shows that quickly.
pub const PIGEONS: &str = "type pigeon = {1..17}. type hole = {1..16}. maybe sits(pigeon P, hole H).
    1 <= |{sits(pigeon P, hole H)}| <= 1 if P > 0. 0 <= |{sits(pigeon P, hole H)}| <= 1 if H > 0.";

/// It has 2^100 models.
pub const COINS: &str = "type coin = {1..100}. maybe heads(coin C).";
