// What totient-faulty adds to the command:
//
//     TOTIENT_FAULT=N       flips one bit in the result of the N-th product
//     TOTIENT_COUNT=FILE    writes there how many products were computed, checked or not
#include <cstdlib>
#include <fstream>

#include "faulty/base/fault_site.hpp"

namespace totient::test {
namespace {

// NOLINTBEGIN(concurrency-mt-unsafe): these run before and after main
struct Environment {
  Environment() noexcept {
    if (const char* n = std::getenv("TOTIENT_FAULT")) plant_fault(std::strtoull(n, nullptr, 10));
  }
  ~Environment() {
    if (const char* path = std::getenv("TOTIENT_COUNT")) std::ofstream(path) << products_computed();
  }
};
// NOLINTEND(concurrency-mt-unsafe)

const Environment environment;

}  // namespace
}  // namespace totient::test
