# For install.sh: how to link on Linux, with glibc or musl.

# The interface only ever grows, so the soname stays whatever the version.
link_name=libqsmat.so
soname=libqsmat.so.0
shared=libqsmat.so.$version

# What Rust's standard library needs of the system.
system_libs='-lpthread -ldl -lm'
trimming_flags=-Wl,--strip-debug,--gc-sections,--as-needed
gp_module_flags='-shared -Wl,--version-script=bindings/gp/exports.map'

# Cargo's archive defines thousands of names, of which sqrt and its like would win over the host's own, and
# others clash with any other Rust library. So it is linked into one object, in which only qs_* stay global.
# Section groups are dissolved, or the host's linker would merge ours with another library's all the same.
# Two names that no remaining code uses are dropped, since glibc warns of them in a static link.
link_static_library() {
    $CC -r -nostdlib -o "$stage/qsmat.o" $(printf ' -Wl,-u,%s' $functions) "$archive" \
        -Wl,--gc-sections,--force-group-allocation
    $OBJCOPY --wildcard --keep-global-symbol='qs_*' --remove-section=.llvmbc --remove-section=.llvmcmd \
        --strip-unneeded-symbol=getaddrinfo --strip-unneeded-symbol=getpwuid_r "$stage/qsmat.o"
    $AR rcsD "$1" "$stage/qsmat.o"
}

# Cargo's own libqsmat.so has no soname, so that programs can use it where it lies.
link_shared_library() {
    $CC -shared $LDFLAGS -o "$1" "$stage/qsmat.o" -Wl,-soname,"$soname" -Wl,--version-script=packaging/exports.map \
        -Wl,--no-undefined,-z,relro,-z,now $trimming_flags $system_libs
}
