#include "harness/machine.hpp"
#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "sections/sections.hpp"

namespace bench {

void storage_section(const Options &options) {
    Table table("Storage",
                "CB at n = 4096, per row of the matrix: at most 5s + 32 elements of 4 bytes. Working memory "
                "is the rise in resident memory at the peak of a build, less the handle. It counts as O(ns) "
                "up to twice the bound on the handle, far below the 32768 bytes a row of the input.",
                {"family", "s", "elements", "target", "bytes", "target", "working bytes", "target"});
    const ours::Field field = ours::prime_field();
    for (const Shape shape : grid) {
        if (!options.wants(shape)) continue;
        const Quasiseparable a(shape);
        const auto dense = a.dense<double>();
        ours::build(field, QS_CB, dense);  // pages in the library's code, which is not working memory
        ours::Handle cb;
        const auto resident = machine::resident_during([&] { cb = ours::build(field, QS_CB, dense); });
        check(ours::represents(cb, a), "CB build");

        // Read after an apply, so that any cache it fills is counted.
        const ours::Storage storage = ours::storage(cb);
        const double n = shape.n, elements = storage.elements / n, bytes = storage.bytes / n;
        const double working = std::max(0.0, (resident.peak - resident.before) / n - bytes);
        const double element_bound = 5 * shape.s + 32, byte_bound = 4 * element_bound;
        table.row({name(shape.family), std::to_string(shape.s),
                   fixed(elements, 1), table.at_most(elements, element_bound, ""),
                   fixed(bytes, 1), table.at_most(bytes, byte_bound, ""),
                   fixed(working, 1), table.at_most(working, 2 * byte_bound, "")});
    }
}

}  // namespace bench
