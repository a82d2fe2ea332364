#include "base/argument_text.hpp"
#include "cli/scorecard.hpp"
#include "commands/commands.hpp"
#include "selftest/checks.hpp"

namespace totient::app {
namespace {

struct RunSelfTests {
  bool json = false;

  void declare(Command& command) {
    command.flag(
        "--json",
        "Print one JSON object, with `kernels`, and the counts and `checks` of `totient interop`",
        json);
  }

  void run(Context& context) const {
    std::shared_ptr<big::Checker> checker = context.engine().checker();
    // A cheaper check that was left on must not weaken this one.
    if (!checker || !context.options.arithmetic.self_check)
      checker = std::make_shared<big::SelfCheck>();
    std::vector<std::string_view> kernels = big::kernel_names();
    std::erase_if(kernels, std::not_fn(big::kernel_available));
    std::vector<SelfTest> tests = known_answers(context.engine().checked_by(checker));
    for (const std::string_view kernel : kernels)
      tests.push_back(agreement_of_kernel(kernel, checker));

    Scorecard scorecard(context, json);
    scorecard.add_fact("kernels", kernels, "This processor runs the kernels " + join(kernels));
    for (const SelfTest& test : tests) scorecard.add(result_of(test));
    scorecard.finish();
    if (scorecard.has_failure()) {
      throw ArithmeticFault(
          "the self-test failed, so do not trust this totient on this machine",
          "suspect the hardware; if another machine fails in the same way, report a bug");
    }
  }

  // FIPS mode forbids some schemes.
  static Scorecard::Row result_of(const SelfTest& test) {
    using Verdict = Scorecard::Verdict;
    const std::string kernel = "kernel " + std::string(test.kernel);
    try {
      if (test.run()) return {test.name, kernel};
      return {test.name, kernel, Verdict::failed, {"the answer is wrong"}};
    } catch (const Error& error) {
      return {test.name,
              kernel,
              error.code() == Error::Code::forbidden ? Verdict::skipped : Verdict::failed,
              {error.what()}};
    }
  }
};

}  // namespace

void add_selftest(Command& root) {
  root.add<RunSelfTests>("selftest", "Check this totient and this processor against known answers")
      .details(
          "It needs no other program. It checks each scheme against known answers, and each kernel "
          "that your processor runs against another. Every product is under the self-check, in the "
          "`full` mode unless --self-check names another. A failure gives status 3.")
      .example("$ totient selftest\n");
}

}  // namespace totient::app
