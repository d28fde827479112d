#!/bin/sh
# Checks the output of the short examples, which are in the folder $1.
set -eu
. "$(dirname "$0")/expect.sh"
programs=$1

run 0 "$programs/quickstart"
prints 'orders (1, 1), A x = (100, ..., 5050)'
# The README's example is this program.
sed -n '/^```c$/,/^```$/p' README.md | sed '1d;$d' | diff - examples_c/quickstart.c

# The determinant is n + 1, and the corner of the inverse is 1 / (n + 1) modulo the prime.
run 0 "$programs/band"
prints 'det A = 1001' 'A^-1 has orders (1, 1), and its top right entry is 41508'

# The differences of neighbours in x must be 1/2, 1/3 and 1/5.
run 0 "$programs/solve"
prints 'rank 3' 'x = 31/30 8/15 1/5 0' 'no solution'

run 0 "$programs/sparse_file" examples_c/data/graph.mtx
prints '5 x 4, with 8 nonzero entries' 'rank 3' 'null vector: 1 0 1 1'
run 0 "$programs/sparse_file" examples_c/data/demo.txt
prints 'rank 48'
run 1 "$programs/sparse_file" "$scratch/missing.mtx"
complains QS_ERR_IO
run 2 "$programs/sparse_file"
complains usage

for n in 1 5 20011; do
    run 0 "$programs/band_inverse" $n
    prints 'the solution of A^-2 x = b equals A (A b)'
done
prints_match '^A\^-1 +orders \(8, 8\)'
prints_match '^A\^-2 +orders \(16, 16\)'
run 2 "$programs/band_inverse" 1e6
complains usage

# The counts come from another method: with L the Laplacian of a path of m vertices and U Chebyshev's
# polynomials of the second kind, the m x n grid has det U_(n-1)(I + L/2) / n spanning trees.
while read -r rows cols count; do
    run 0 "$programs/spanning_trees" "$rows" "$cols"
    prints "$count"
done <<END
1 1 1
1 7 1
2 2 4
3 3 192
5 3 30305
2 10 151316
8 8 126231322912498539682594816
END
run 0 "$programs/spanning_trees"
prints 'spanning trees of the 10 x 1000 grid, a 4667-digit number:'
prints_match '^668814048276023821544745500307[0-9]*948690259205646576517120000000$'
run 2 "$programs/spanning_trees" 100000 100000
complains usage

# A path of n nodes is one resistor of n - 1 ohms. The ladder's inner rung has the block [3 -1; -1 3],
# whose inverse is [3 1; 1 3] / 8.
run 0 "$programs/resistors" 1 500
prints '0 - 499: 1/499'
run 0 "$programs/resistors" 2 3
prints '0 - 1: 9/8' '0 - 4: 3/8' '0 - 5: 1/8'
run 0 "$programs/resistors"
prints_match '^2 - 297: [0-9]+/[0-9]+$'
run 2 "$programs/resistors" 3 1
complains usage

# The polynomial is (t^q + 1) / (t + 1).
run 0 "$programs/torus_knot" 3
prints 't^2 - t + 1'
run 0 "$programs/torus_knot" 1
prints 1
run 0 "$programs/torus_knot"
prints 'the Alexander polynomial of the (2, 1001) torus knot:' \
    "$(awk 'BEGIN { for (k = 1000; k > 1; k--) printf "t^%d %s ", k, k % 2 ? "+" : "-"; print "t + 1" }')"
run 2 "$programs/torus_knot" 4
complains usage

# Bouc found the torsion of the matching complex of 7 points. That of 5 points is Petersen's graph.
run 0 "$programs/homology"
prints 'H_0 = Z' 'H_1 = Z/3' 'H_2 = Z^20'
run 0 "$programs/homology" 5
prints 'H_0 = Z' 'H_1 = Z^6'
run 0 "$programs/homology" 9
prints 'H_1 = 0' 'H_2 = Z^42 + (Z/3)^8' 'H_3 = Z^70'
run 2 "$programs/homology" 12
complains usage

echo 'examples: ok'
