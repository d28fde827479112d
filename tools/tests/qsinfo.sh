#!/bin/sh
# Checks qsinfo, which is in the folder $1 beside qsinfo-faulty. Run from the top of the checkout.
set -eu
. examples_c/tests/expect.sh
qsinfo=$1/qsinfo
faulty=$1/qsinfo-faulty
demo=examples_c/data/demo.txt
matrix=$scratch/matrix
picture=$scratch/picture.svg
big_prime=618970019642690137449562111

second_difference() {
    awk -v n="$1" 'BEGIN {
        print "%%MatrixMarket matrix coordinate integer symmetric"
        print n, n, 2 * n - 1
        for (i = 1; i <= n; i++) { print i, i, 2; if (i < n) print i + 1, i, -1 }
    }'
}

# The orders and determinants come from dense Gaussian elimination on fractions.
test_fields() {
    run 0 "$qsinfo" $demo
    prints 'read as      dense text'
    prints 'field        Q' 'dimension    48' 'orders       6 lower, 5 upper' 'dense        2304 elements' \
        'product      A x matches the expansion on every row, mod 4294967291' \
        'rank         48' 'determinant  525911897678792329139398202613892572480'
    for format in CB RRR SSS HSS; do
        prints_match "^$format +[0-9]+ elements \([0-9.]+% of dense\), [0-9]+ bytes$"
    done
    while read -r prime determinant; do
        run 0 "$qsinfo" -p "$prime" $demo
        prints "field        Z/${prime}Z" "determinant  $determinant" \
            'product      A x matches the expansion on every row'
    done <<END
2 0
131071 13580
18446744073709551557 12830626637882160363
$big_prime 566565743724458244528677530
END
}

test_unusual_matrices() {
    echo '0 0' >"$matrix"
    run 0 "$qsinfo" "$matrix" --svg "$picture"
    prints 'rank         0' 'determinant  1'

    printf '2 2\n1/2 -1\n-1.5 3\n' >"$matrix"
    run 0 "$qsinfo" "$matrix"
    prints 'rank         1' 'determinant  0'
    run 0 "$qsinfo" "$matrix" -p $big_prime
    prints 'rank         1' 'determinant  0'

    # The check's first prime divides a denominator.
    printf '2 2\n1 0\n5 -1/4294967291\n' >"$matrix"
    run 0 "$qsinfo" "$matrix"
    prints 'product      A x matches the expansion on every row, mod 4294967279' \
        'determinant  -1/4294967291'
}

test_large_matrix() {
    second_difference 50000 >"$matrix"
    run 0 "$qsinfo" "$matrix" -p 131071 --svg "$picture"
    prints 'product      A x matches the expansion on a sample of 41 rows' 'determinant  50001'
    [ "$(wc -c <"$picture")" -lt 20000 ] || fail 'the picture is large'
    run 1 "$faulty" "$matrix" -p 131071
    complains 'row 50000 of A x differs'
}

# The second-difference matrix, with index i renamed 1 + (i * $2) % $1.
shuffled_second_difference() {
    awk -v n="$1" -v step="$2" 'function at(i) { return 1 + (i * step) % n }
    BEGIN {
        print n, n, "M"
        for (i = 1; i <= n; i++) print at(i), at(i), 2
        for (i = 1; i < n; i++) { print at(i), at(i + 1), -1; print at(i + 1), at(i), -1 }
        print 0, 0, 0
    }'
}

test_renumbering() {
    shuffled_second_difference 101 10 >"$matrix"
    run 0 "$qsinfo" "$matrix" --svg "$picture"
    prints 'nonzeros     301' 'renumbered   1 lower, 1 upper' 'rank         101' 'determinant  102'
    prints_match '^orders +[1-9][0-9] lower'
    grep -Eq 'lower: order [1-9][0-9]<' "$picture" || fail 'the picture is not of the given numbering'

    # As given, this one would take hours.
    shuffled_second_difference 50021 20011 >"$matrix"
    run 0 "$qsinfo" "$matrix" -p 131071 --renumber --svg "$picture"
    prints 'renumbered   1 lower, 1 upper' 'determinant  50022'
    grep -Fq 'lower: order 1<' "$picture" || fail 'the picture is not of the new numbering'
}

test_rectangles() {
    printf '2 3\n1 2 3\n4 5 6\n' >"$matrix"
    run 0 "$qsinfo" "$matrix"
    prints 'dimension    2 x 3' 'nonzeros     6' 'rank         2'
    run 0 "$qsinfo" "$matrix" -p 3
    prints 'nonzeros     4' 'rank         1'
    run 1 "$qsinfo" "$matrix" --svg "$picture"
    complains 'square matrices only'
}

test_charpoly() {
    second_difference 3 >"$matrix"
    run 0 "$qsinfo" "$matrix" --charpoly
    prints 'determinant  4' 'charpoly     x^3 - 6*x^2 + 10*x - 4'
    run 0 "$qsinfo" "$matrix" --charpoly -p 5 --renumber
    prints 'charpoly     x^3 + 4*x^2 + 1'
    run 0 "$qsinfo" "$matrix"
    ! grep -q charpoly "$scratch/out" || fail 'nobody asked for the polynomial'

    printf '2 2\n1/2 1\n5/4 1/2\n' >"$matrix"
    run 0 "$qsinfo" "$matrix" --charpoly
    prints 'charpoly     x^2 - x - 1'
    echo '0 0' >"$matrix"
    run 0 "$qsinfo" "$matrix" --charpoly
    prints 'charpoly     1'
    printf '2 3\n1 2 3\n4 5 6\n' >"$matrix"
    run 1 "$qsinfo" "$matrix" --charpoly
    complains 'square matrices only'
}

test_minpoly() {
    printf '3 3\n1 1 0\n0 1 0\n0 0 1\n' >"$matrix"
    run 0 "$qsinfo" "$matrix" --minpoly --charpoly
    prints 'charpoly     x^3 - 3*x^2 + 3*x - 1' 'minpoly      x^2 - 2*x + 1'
    run 0 "$qsinfo" "$matrix" --minpoly -p 2
    prints 'minpoly      x^2 + 1'
    printf '2 3\n1 2 3\n4 5 6\n' >"$matrix"
    run 1 "$qsinfo" "$matrix" --minpoly
    complains 'square matrices only'
}

test_smith() {
    printf '4 4\n3 -1 -1 -1\n-1 3 -1 -1\n-1 -1 3 -1\n-1 -1 -1 3\n' >"$matrix"
    run 0 "$qsinfo" "$matrix" --smith
    prints 'smith        1, 4 (2 times), 0'
    run 2 "$qsinfo" "$matrix" --smith -p 5
    complains 'takes no -p'
    printf '2 3\n1 2 3\n4 5 6\n' >"$matrix"
    run 0 "$qsinfo" "$matrix" --smith
    prints 'smith        1, 3'
    printf '2 2\n1/2 1\n0 1\n' >"$matrix"
    run 1 "$qsinfo" "$matrix" --smith
    complains 'must be an integer'
}

test_check_finds_a_wrong_product() {
    for field in '' '-p 131071' "-p $big_prime"; do
        run 1 "$faulty" $demo $field
        complains 'row 48 of A x differs'
    done
}

test_picture() {
    printf '3 3\n1 1 0\n0 1 0\n1 0 1\n' >"$matrix"
    run 0 "$qsinfo" "$matrix" --svg "$picture"
    run 0 cat "$picture"
    prints_match "class='pivot'.* d='M1 0h.01M0 2h.01'"
    prints_match "class='l'.* d='M0 2V0.5M1 0V0.5'"
    prints_match "class='u'.* d='M1 0H0.5M0 2H1.5'"

    run 0 "$qsinfo" $demo --svg "$picture"
    cmp -s "$picture" docs/images/demo.svg || fail 'docs/images/demo.svg is stale'
}

test_command_line() {
    run 0 "$qsinfo" --help
    prints 'usage: qsinfo FILE [-p PRIME] [--svg FILE]'
    run 0 "$qsinfo" --version
    prints_match '^qsinfo [0-9]+\.[0-9]+\.[0-9]+ '
    while IFS='|' read -r arguments message; do
        run 2 "$qsinfo" $arguments
        complains "$message"
    done <<END
|the matrix file is missing
$demo $demo|the matrix file is given twice
$demo --png|unknown option --png
$demo -p|-p needs a value
$demo -p 2^31-1|-p takes decimal digits
$demo -p 91|prime
$matrix --svg $matrix|would overwrite the matrix
END
}

test_failures() {
    run 1 "$qsinfo" "$scratch/absent"
    complains "$scratch/absent"
    printf '2 2\n1 2\n3 four\n' >"$matrix"
    run 1 "$qsinfo" "$matrix"
    complains 'line 3'
    run 1 "$qsinfo" $demo --svg "$scratch/absent/picture.svg"
    complains "cannot write $scratch/absent/picture.svg"
    run 1 sh -c '"$@" >/dev/full' - "$qsinfo" $demo
    complains 'cannot write to standard output'
}

test_bar_on_a_terminal() {
    run 0 env TERM=xterm script -qec "$qsinfo $demo" /dev/null </dev/null
    prints_match '[0-9]+% \[[# ]{30}\] [a-z]+'
}

# Opening the pipe waits for qsinfo to open it, and by then qsinfo handles the signal.
interrupt_while_reading() {
    mkfifo "$scratch/pipe"
    env --default-signal=INT "$qsinfo" "$scratch/pipe" &
    (kill -INT $! && cat $demo) >"$scratch/pipe" || true
    wait $!
}

test_interrupt() {
    run 130 interrupt_while_reading
    complains 'qsinfo: cancelled'
    ! grep -q determinant "$scratch/out" || fail 'it went on to the end'
}

test_fields
test_unusual_matrices
test_large_matrix
test_renumbering
test_rectangles
test_charpoly
test_minpoly
test_smith
test_check_finds_a_wrong_product
test_picture
test_command_line
test_failures
test_bar_on_a_terminal
test_interrupt
echo 'qsinfo: ok'
