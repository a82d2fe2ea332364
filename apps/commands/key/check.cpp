#include <map>

#include "cli/problems.hpp"
#include "commands/key/key.hpp"
#include "io/printable.hpp"

namespace totient::app {
namespace {

// What the audit finds first of each row that it finds anything of. Loading has judged the sizes.
std::map<std::size_t, InputError> audit_entries(const Context& context,
                                                const crypto::KeyListing& listing) {
  std::vector<crypto::audit::PublicNumbers> keys;
  std::vector<std::size_t> indices;
  for (std::size_t i = 0; i < listing.rows.size(); ++i) {
    const crypto::KeyListing::Row& row = listing.rows[i];
    if (!row.key || row.key->type() != crypto::KeyType::rsa) continue;
    keys.push_back({row.key->rsa_public().n(), row.key->rsa_public().e()});
    indices.push_back(i);
  }
  const Activity activity = context.console.activity("auditing");
  std::map<std::size_t, InputError> faults;
  for (const auto& [key, problem, partner] :
       examine(keys, context.engine(), context.arithmetic.team())) {
    if (problem == crypto::audit::Problem::small) continue;
    const std::string other = "that of " + listing.rows[indices[partner]].place;
    faults.try_emplace(indices[key], Error::Code::invalid_key,
                       describe_problem(problem, keys[key], other), advice_on(problem));
  }
  return faults;
}

struct Check {
  std::string path;

  void declare(Command& command) { bind_key_file(command, path); }

  [[nodiscard]] std::string verdict(std::size_t bits, const std::string& thing) const {
    return escaped(path) + ": valid " + std::to_string(bits) + "-bit " + thing + '\n';
  }

  [[nodiscard]] std::string check(const Context& context, const crypto::Key& key,
                                  const std::string& suffix) const {
    const Activity activity = context.console.activity("testing the key");
    key.check();
    return verdict(key.bits(), name_of(key.type()) +
                                   (key.is_private() ? " private key" : " public key") + suffix);
  }

  // Each fault is reported, and the other keys are still checked.
  [[nodiscard]] std::string check_all(Context& context, const std::string& name,
                                      const crypto::KeyListing& listing, bool& found_fault) const {
    const std::map<std::size_t, InputError> faults = audit_entries(context, listing);
    const bool is_alone = listing.rows.size() == 1;
    std::string text;
    for (std::size_t i = 0; i < listing.rows.size(); ++i) {
      const crypto::KeyListing::Row& row = listing.rows[i];
      const std::string where =
          is_alone && listing.skipped.empty() ? name : name + ": " + row.place;
      try {
        if (faults.contains(i)) throw InputError(faults.at(i));
        if (row.fault) throw InputError(*row.fault);
        text += check(context, *row.key, is_alone ? "" : " (" + row.place + ')');
      } catch (const InputError& error) {
        report(about_file(where, error));
        found_fault = true;
      }
    }
    if (listing.refusal) report(about_file(name, *listing.refusal));
    found_fault = found_fault || listing.refusal;
    return text;
  }

  void run(Context& context) const {
    bool found_fault = false;
    KeyLoader loader(context, Purpose::any);
    const std::string text = loader.load_bytes(path, [&](const std::string& name, ByteView file) {
      // A group is checked in full as it is loaded.
      if (const auto group = loader.group_in(name, file))
        return verdict(group->bits(), "DH parameters");
      return check_all(context, name, loader.listing_of(name, file), found_fault);
    });
    context.print(text);
    if (found_fault) throw NegativeVerdict();
  }
};

struct MatchKeys {
  std::vector<std::string> paths;

  void declare(Command& command) {
    command.bind({"FILE", "", "Two or more keys, certificates or requests"}, paths);
  }

  // A certificate beside a locked key does not stand for it here, since that is the very question.
  void run(Context& context) const {
    if (paths.size() < 2)
      throw UsageError("at least two files are needed", "see `totient key match --help`");
    std::vector<crypto::Key> keys;
    keys.reserve(paths.size());
    for (const std::string& path : paths)
      keys.push_back(KeyLoader(context, Purpose::description).load_key(path, std::identity()));
    std::string text;
    bool all_match = true;
    for (std::size_t i = 1; i < keys.size(); ++i) {
      const bool matches = keys[i].matches(keys[0]);
      text += escaped(paths[i] + (matches ? ": the same key as " : ": not the same key as ") +
                      paths[0]) +
              '\n';
      all_match = all_match && matches;
    }
    context.print(text);
    if (!all_match) throw NegativeVerdict();
  }
};

}  // namespace

void add_key_check(Command& key) {
  key.add<Check>("check", "Test a key or DH parameters thoroughly, their primes included")
      .details(
          "It runs the slow tests, and those of `totient key audit`, on each key or group in the "
          "file. It gives the line of every bad one, and of whatever keeps the file from being a "
          "list of keys, and then exits 1.")
      .example("$ totient key check alice.pem\n");
}

void add_key_match(Command& key) {
  key.add<MatchKeys>("match", "Say whether files hold the same key: exit 0 if so, and 1 if not")
      .example("$ totient key match alice.pem alice.pub.pem\n");
}

}  // namespace totient::app
