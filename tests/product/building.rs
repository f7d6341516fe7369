//! What `./x` does for the solver's build.

#![cfg(unix)]

use crate::support::{Folder, project};

#[test]
fn libraries_go_to_lib_where_cmake_prefers_lib64() {
    let folder = Folder::new();
    let script =
        "cmake_minimum_required(VERSION 3.10)\nproject(p NONE)\nset(CMAKE_INSTALL_LIBDIR lib64 CACHE PATH \"\")
        install(FILES CMakeLists.txt DESTINATION ${CMAKE_INSTALL_LIBDIR})";
    folder.write("CMakeLists.txt", script);
    // This cargo calls cmake as clingo-sys has it called.
    folder.write(
        "cargo",
        "#!/bin/sh\n$CMAKE . -B build -DCMAKE_INSTALL_PREFIX=out && $CMAKE --build build --target install",
    );
    let build =
        format!("chmod +x cargo; unset CMAKE; PATH=$PWD:$PATH '{}' build >&2 && ls out", project("x").display());
    folder.run_shell(&build).gives(0, "lib\n");
}
