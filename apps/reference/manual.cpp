// One manual, written as Markdown or as a man page.
#include <algorithm>
#include <cctype>
#include <set>

#include "base/argument_text.hpp"
#include "commands/commands.hpp"
#include "commands/help.hpp"
#include "reference/reference.hpp"

namespace totient::app {
namespace {

// The length of the option's name that starts at `at`, or zero.
std::size_t option_length(std::string_view text, std::size_t at) {
  if (text[at] != '-' || (at != 0 && text[at - 1] != ' ')) return 0;
  const std::string_view rest = text.substr(at);
  const std::size_t dashes = std::min(rest.find_first_not_of('-'), rest.size());
  if (dashes == rest.size() || std::isalpha(static_cast<unsigned char>(rest[dashes])) == 0)
    return 0;
  return std::min(rest.find_first_not_of("-abcdefghijklmnopqrstuvwxyz0123456789", dashes + 1),
                  rest.size());
}

// Code is what stands in backticks, and the name of any option.
template <class Format>
std::string formatted(const Format& format, std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size();) {
    if (text[at] == '`') {
      const std::size_t end = text.find('`', at + 1);
      if (end == std::string_view::npos)
        throw std::invalid_argument("a backtick has no partner in: " + std::string(text));
      result += format.code(std::string(text.substr(at + 1, end - at - 1)));
      at = end + 1;
    } else if (const std::size_t length = option_length(text, at)) {
      result += format.code(std::string(text.substr(at, length)));
      at += length;
    } else {
      result += format.plain(std::string(1, text[at++]));
    }
  }
  return result;
}

struct Markdown {
  std::set<std::string> commands;

  static std::string plain(const std::string& text) { return with_backslashes(text, "\\*<"); }

  // A command's full name links to its section.
  [[nodiscard]] std::string code(const std::string& text) const {
    if (!commands.contains(text)) return '`' + text + '`';
    return "[`" + text + "`](#" + with_each(text, ' ', "-") + ')';
  }

  static std::string section(const std::string& title) { return "\n## " + title + '\n'; }
  static std::string subsection(const std::string& title) { return "\n### " + title + '\n'; }
  static std::string verbatim(const std::string& lines) { return '\n' + indented(lines, 4); }

  [[nodiscard]] std::string paragraph(const std::string& text) const {
    return '\n' + formatted(*this, text) + '\n';
  }

  [[nodiscard]] std::string table(const Table& rows) const {
    if (rows.size() < 2) return "";
    std::string text = "\n";
    for (const auto& row : rows) {
      for (const std::string& cell : {row.first, row.second})
        text += "| " + with_backslashes(formatted(*this, cell), "|") + ' ';
      text += &row == rows.data() ? "|\n| --- | --- |\n" : "|\n";
    }
    return text;
  }
};

struct Roff {
  // Left alone, some of these would be set as typographer's characters, which no shell accepts.
  static std::string plain(std::string text) {
    for (const auto& [character, name] :
         {std::pair{'\\', "\\e"}, {'-', "\\-"}, {'\'', "\\(aq"}, {'^', "\\(ha"}, {'~', "\\(ti"}})
      text = with_each(std::move(text), character, name);
    return text;
  }

  static std::string code(const std::string& text) { return "\\fB" + plain(text) + "\\fR"; }

  static std::string section(std::string title) {
    for (char& c : title) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
    return ".SH " + title + '\n';
  }

  static std::string subsection(const std::string& title) { return ".SS " + plain(title) + '\n'; }

  static std::string verbatim(const std::string& lines) {
    return ".PP\n.EX\n" + indented(plain(lines), 4) + ".EE\n";
  }

  // A line that started with a dot would be a request.
  [[nodiscard]] std::string line(const std::string& text) const {
    return (text.starts_with('.') ? "\\&" : "") + formatted(*this, text) + '\n';
  }

  [[nodiscard]] std::string paragraph(const std::string& text) const {
    return ".PP\n" + line(text);
  }

  [[nodiscard]] std::string table(const Table& rows) const {
    std::string text;
    for (std::size_t i = 1; i < rows.size(); ++i)
      text += ".TP\n" + line(rows[i].first) + line(rows[i].second);
    return text;
  }
};

template <class Format>
std::string passages_and_example(const Format& format, const Command& command) {
  std::string text;
  for (const Passage& passage : command.passages)
    text += format.paragraph(passage.text) + format.table(passage.table);
  return text + format.paragraph("Example:") + format.verbatim(command.transcript);
}

Table contents_of(const Command& group) {
  Table table{{"Command", "What it does"}};
  for (const Command& command : group.subcommands)
    table.emplace_back('`' + command.path + '`', command.summary);
  return table;
}

std::string self_checked_commands(const Command& root) {
  std::vector<std::string> names;
  for (const Command* command : all_commands(root)) {
    if (command->is_self_checked)
      names.push_back('`' + command->path.substr(root.path.size() + 1) + '`');
  }
  return "These commands use `--self-check=quick` by default, and say nothing of it unless it "
         "finds a fault: " +
         join(names) + '.';
}

template <class Format>
std::string manual(const Format& format, const Command& root) {
  std::string text =
      format.table(contents_of(root)) + passages_and_example(format, root) +
      format.paragraph(
          "The other examples start from a file report.pdf and from RSA key pairs for Alice and "
          "Bob, such as "
          "alice.pem and alice.pub.pem. A name before the prompt shows whose computer it is.") +
      format.section("Global options") + format.table(argument_table(root)) +
      format.paragraph(self_checked_commands(root));
  std::string job;
  for (const Command& top : root.subcommands) {
    if (top.job != job) text += format.section(top.job);
    job = top.job;
    for (const Command* command : all_commands(top)) {
      text += format.subsection(command->path) + format.paragraph(command->summary + '.') +
              format.verbatim(synopsis(*command) + '\n') + format.table(contents_of(*command)) +
              format.table(argument_table(*command)) + passages_and_example(format, *command);
    }
  }
  return text + format.section("Environment") + format.table(environment_variables()) +
         format.section("Exit status") + format.table(exit_statuses());
}

}  // namespace

std::string markdown_reference(const Command& root) {
  Markdown format;
  for (const Command* command : all_commands(root)) format.commands.insert(command->path);
  format.commands.erase(root.path);
  return std::string("# Reference\n\n<!-- ") + origin + " -->\n" +
         "\nEvery command and its arguments, then the [environment](#environment) and the [exit "
         "status](#exit-status).\nThe [global options](#global-options) apply to every command. "
         "`man totient` has the same text.\n" +
         manual(format, root);
}

std::string man_page(const Command& root) {
  return std::string(".\\\" ") + origin +
         "\n.TH TOTIENT 1 \"\" totient \"User Commands\"\n.nh\n.ad l\n.SH NAME\ntotient \\- " +
         Roff::plain(root.summary) + "\n.SH SYNOPSIS\n" + synopsis(root) + "\n.SH DESCRIPTION\n" +
         manual(Roff(), root) +
         ".SH SEE ALSO\n.BR age (1),\n.BR openssl (1ssl),\nand the manual in share/doc/totient.\n";
}

}  // namespace totient::app
