#!/bin/sh
# Installs the GP package with the library of the folder $1, and tests it in GP from outside the checkout.
# Run from the top of the checkout.
set -eu
built=$1
checkout=$PWD
tests=$checkout/bindings/gp/tests
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Settings that the caller gave to make must not send these files anywhere else.
unset MAKEFLAGS DESTDIR PREFIX prefix libdir gpdir LD_LIBRARY_PATH

prefix="$scratch/a prefix"
package=$prefix/share/qsmat/qsmat.gp

fail() {
    echo "FAILED: $1" >&2
    exit 1
}

run_make() {
    make -C "$checkout" CARGO=false LIBDIR="$built" CFLAGS='-O2 -Werror' prefix="$prefix" "$@" >make.log
}

# Runs GP on the standard input, without the user's settings. The limit ends a call that misses its signal.
run_gp() {
    timeout -s KILL 300 gp --quiet --fast --default colors=no --default parisize=16M "$@" 2>&1
}

# The package is staged and then put in place, as a distribution would do.
install_package() {
    run_make install-gp DESTDIR="$scratch/staged"
    mv "$scratch/staged$prefix" "$prefix"
    exports=$(nm -D --defined-only "$prefix/lib/qsmat/qsmat-gp.so" | awk '$3 !~ /^qsgp_/')
    [ -z "$exports" ] || fail "the module exports $exports"
}

test_script() {
    output=$(run_gp "$package" <"$tests/$1") || fail "GP ended in $1: $output"
    [ "$output" = passed ] || fail "$1: $output"
}

# The package is read a second time, which must do no harm.
test_help() {
    for name in qsdet qsrank qssolve qsker qscharpoly qsminpoly qspower qssnf qssolvemod qsorders; do
        echo "?$name" | run_gp "$package" "$package" >help.txt
        grep -q "^$name(M.*): " help.txt || fail "the help of $name is $(cat help.txt)"
    done
}

# GP has a signal sent to itself during a call that would take many minutes.
interrupted_call='M = matrix(150, 150, i, j, random(2^1000));
interrupt(delay) = system(Str("(sleep ", delay, "; kill -INT $PPID) &"));'

test_interrupt() {
    run_gp "$package" >interrupt.txt <<END || fail 'GP did not survive Ctrl-C'
$interrupted_call
interrupt(0.5); qscharpoly(M); print("not stopped");
print("then ", qsdet([1, 2; 3, 4]));
END
    grep -q 'qscharpoly: user interrupt' interrupt.txt || fail "Ctrl-C gives $(cat interrupt.txt)"
    grep -qx 'then -2' interrupt.txt || fail "after Ctrl-C: $(cat interrupt.txt)"
}

# At a terminal, Ctrl-C opens the break loop. An empty line starts the call again, so a second signal finds it.
test_resume() {
    cp "$package" qsmat.gp
    gp='gp --quiet --fast --default colors=no --default readline=0 --default parisize=16M qsmat.gp'
    timeout -s KILL 300 script --quiet --command "$gp" /dev/null >resume.txt <<END || fail 'GP did not go on'
$interrupted_call
interrupt(0.5); interrupt(2); qscharpoly(M);

break
quit
END
    [ "$(grep -c 'qscharpoly: user interrupt' resume.txt)" = 2 ] || fail "the break loop gives $(cat resume.txt)"
}

# In the manual's sessions, a line that starts with "? " is typed, and the others are what GP answers.
# They must fit in the stack that GP has by default.
test_manual() {
    sed -n '/^```gp$/,/^```$/{/^```/!p;}' "$checkout/docs/gp.md" >sessions.txt
    sed -n "s|/usr/local|$prefix|; s/^? //p" sessions.txt >typed.gp
    sed '/^? /d; s/^%[0-9]* = //' sessions.txt >expected.txt
    [ -s expected.txt ] || fail 'the manual has no examples'
    run_gp --default parisize=8000000 <typed.gp >answers.txt
    diff expected.txt answers.txt || fail 'GP does not answer as the manual says'
}

test_uninstall() {
    run_make uninstall-gp
    left=$(find "$prefix" -name '*qsmat*')
    [ -z "$left" ] || fail "uninstall-gp left $left"
}

cd "$scratch"
install_package
test_script results.gp
test_script errors.gp
test_help
test_interrupt
test_resume
test_manual
test_uninstall
echo 'The GP package passed its tests.'
