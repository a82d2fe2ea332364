#include <algorithm>
#include <atomic>

#include "cli/facts.hpp"
#include "cli/problems.hpp"
#include "commands/key/key.hpp"
#include "io/folder_walk.hpp"
#include "io/printable.hpp"

namespace totient::app {
namespace {

namespace audit = crypto::audit;

// UTF-16 has zeros, but no text has many of the other control characters.
bool seems_text(ByteView start) {
  big::Limb controls = 0;
  for (const big::Limb byte : start) controls += big::Mask::less(byte - 1, 8).keep(1);
  return big::Mask::less(controls, start.size() / 128).reveal();
}

std::string counted(std::size_t count, const std::string& noun) {
  return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

// Everything that was seen, in the order of the files.
class Inventory {
 public:
  struct Item {
    [[nodiscard]] std::string where() const {
      return sighting.place.empty() ? file : file + ": " + sighting.place;
    }

    std::string file;
    audit::Sighting sighting;
  };

  Inventory(Context& context, const std::vector<std::string>& paths) {
    StatusLine status(context.console.is_shown);
    FolderWalk walk(
        [&](const std::string& path) {
          status.update([&](double /*seconds*/) {
            return "reading: " + counted(files_, "file") + " so far";
          });
          read(context, path);
        },
        [&](const std::string& folder, const std::string& cause) {
          fail(folder, "cannot list it: " + cause);
        });
    for (const std::string& path : paths) walk.add(path);
    for (const std::string& link : walk.links_left())
      warn(link + ": this link was not followed; name it to audit what it leads to");
  }

  [[nodiscard]] const std::vector<Item>& items() const { return items_; }
  [[nodiscard]] std::size_t files() const { return files_; }
  [[nodiscard]] std::size_t keyless_files() const { return keyless_files_; }

 private:
  // A binary file past the usual limit is no key file. A text may be a long list.
  static std::vector<audit::Sighting> sightings_in(const Context& context, Input& input) {
    constexpr std::size_t longest_text = std::size_t{256} << 20;
    const ByteView start = input.peek(crypto::max_key_file_size + 1);
    if (start.size() > crypto::max_key_file_size && !seems_text(start)) return {};
    const audit::Sighting too_long{.line = 0,
                                   .place = {},
                                   .problem = audit::Problem::unreadable,
                                   .description = "this text is past the limit of 256 MiB"};
    if (input.size() > longest_text) return {too_long};
    const SecretBytes file = input.read_limited(longest_text);
    if (file.size() > longest_text) return {too_long};
    return audit::survey(file, context.engine(), context.passphrases.given());
  }

  void read(Context& context, const std::string& path) try {
    ++files_;
    Input input = context.files.open_input(path);
    bool has_key = false;
    for (audit::Sighting& sighting : sightings_in(context, input)) {
      has_key = has_key || sighting.numbers || sighting.problem;
      items_.push_back({path, std::move(sighting)});
    }
    if (!has_key) ++keyless_files_;
  } catch (const Error& error) {
    if (error.code() == Error::Code::arithmetic_fault ||
        dynamic_cast<const UsageError*>(&error) != nullptr)
      throw;
    fail(path, error.what());
  }

  void fail(const std::string& path, const std::string& cause) {
    items_.push_back({path, {0, {}, {}, audit::Problem::unreadable, cause}});
  }

  std::vector<Item> items_;
  std::size_t files_ = 0;
  std::size_t keyless_files_ = 0;
};

struct Audit {
  std::vector<std::string> paths;
  bool json = false;

  void declare(Command& command) {
    command.flag("--json", "Print a line of JSON for each finding", json);
    command.bind({"PATH", "", "Files, and folders to search", true}, paths);
  }

  [[nodiscard]] std::string line_for(const Inventory::Item& item, audit::Problem problem,
                                     const std::string& description) const {
    const std::string name(name_of(problem));
    const std::string advice =
        item.sighting.place.empty() ? "check its name and permissions" : advice_on(problem);
    if (!json)
      return escaped(item.where() + ": " + name + ": " + description + "; " + advice) + '\n';
    const std::size_t line = item.sighting.line;
    return json_line({{"file", item.file},
                      {"line", line == 0 ? Facts() : Facts(line)},
                      {"problem", name},
                      {"place", item.sighting.place},
                      {"description", description},
                      {"advice", advice}});
  }

  static std::vector<audit::Finding> findings_on(const Context& context,
                                                 std::span<const audit::PublicNumbers> keys) {
    std::atomic<double> done = 0;
    const Activity activity(context.console.is_shown, [&](double seconds) {
      return "testing " + counted(keys.size(), "key") + ": " +
             std::to_string(static_cast<int>(100 * done)) + "% in " + duration_text(seconds);
    });
    std::vector<audit::Finding> findings = examine(
        keys, context.engine(), context.arithmetic.team(), [&](double share) { done = share; });
    std::erase_if(findings, [&](const audit::Finding& finding) {
      return finding.problem == audit::Problem::small && context.options.allow_weak &&
             keys[finding.key].n.bit_length() >= crypto::rsa::min_weak_bits;
    });
    return findings;
  }

  void run(Context& context) const {
    const Inventory inventory(context, paths);
    std::vector<audit::PublicNumbers> keys;
    std::vector<const Inventory::Item*> owners;
    std::vector<std::pair<const Inventory::Item*, std::string>> lines;
    for (const Inventory::Item& item : inventory.items()) {
      const audit::Sighting& seen = item.sighting;
      if (seen.numbers) {
        keys.push_back(*seen.numbers);
        owners.push_back(&item);
      } else {
        lines.emplace_back(&item, line_for(item, *seen.problem, seen.description));
      }
    }
    for (const auto& [key, problem, partner] : findings_on(context, keys)) {
      lines.emplace_back(owners[key],
                         line_for(*owners[key], problem,
                                  describe_problem(problem, keys[key], owners[partner]->where())));
    }
    std::ranges::stable_sort(lines, {}, [](const auto& line) { return line.first; });

    std::string text;
    for (const auto& [item, line] : lines) text += line;
    context.print(text);
    context.console.note(counted(lines.size(), "finding") + " on " +
                         counted(keys.size(), "RSA key") + " in " +
                         counted(inventory.files(), "file") + "; passed over " +
                         counted(inventory.keyless_files(), "file") + " with none");
    if (!lines.empty()) throw NegativeVerdict();
  }
};

}  // namespace

void add_key_audit(Command& key) {
  key.add<Audit>("audit", "Find RSA keys that anyone could break: exit 1 on any finding")
      .details(
          "It prints each finding with its file, its line and what to do, and never prints a "
          "factor. Audit all your keys in one run, since a shared prime shows only beside the "
          "other key.")
      .details(
          "A key that passes may still be weak. The audit cannot know that a key was stolen, or is "
          "on a list such as that of Debian's keys of 2008.")
      .fine_print(
          "--json prints `file`, `line` (null in a binary file), `place`, `description`, `advice`, "
          "and a `problem`:",
          {{"Problem", "Meaning"},
           {"`small`", "The modulus has under 2048 bits, or with --allow-weak under 512"},
           {"`small-factor`",
            "It has a factor below 2^20, or a private key has a prime of under 128 bits"},
           {"`close-primes`",
            "Its primes are so close that Fermat's method finds them in 4096 steps"},
           {"`small-d`", "Wiener's method finds the private exponent"},
           {"`roca`", "It has the fingerprint of the flawed Infineon library (CVE-2017-15361)"},
           {"`shared-prime`",
            "It shares a prime with another key, or its modulus with a key that has another "
            "exponent"},
           {"`bad-exponent`",
            "The public exponent is even, 1, or not below the modulus. 3 is allowed."},
           {"`invalid`",
            "The modulus is a prime or a power of one, or a private key's numbers do not fit "
            "together"},
           {"`unreadable`",
            "The key is locked, damaged, part of other base64, or in a format that totient does "
            "not read, such as JKS; or the file cannot be read, or is text of over 256 MiB"}})
      .fine_print(
          "Copies of one key, and a key beside its certificate, are no finding. The keys of "
          "authorities, of .p7b files and in comments are audited too. A passphrase that you give "
          "with an option is tried on every locked key, and none is asked for.")
      .fine_print(
          "Files with no RSA key are counted and passed over, as are binary files over 1 MiB. "
          "Inside a folder, links to files are followed. Each other link is named in a warning, "
          "unless it leads to a folder that was audited anyway. To check the arithmetic with many "
          "keys, use `--self-check=quick`: the time of the `full` mode grows with the square of "
          "their number.")
      .example("$ totient key audit .\n");
}

}  // namespace totient::app
