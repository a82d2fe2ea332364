#pragma once

#include <chrono>
#include <ctime>
#include <optional>
#include <string>

namespace totient::crypto {

/// YYYYMMDD[HHMM[SS]], as OpenSSH and X.509 write a time. It is local unless Z or UTC follows.
inline std::optional<std::chrono::sys_seconds> parse_timestamp(const std::string& text) {
  const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
  const std::string zone = text.substr(digits);
  if ((digits != 8 && digits != 12 && digits != 14) ||
      (!zone.empty() && zone != "Z" && zone != "z" && zone != "UTC"))
    return std::nullopt;
  std::tm parts{};
  parts.tm_isdst = -1;
  const std::string whole = text.substr(0, digits).append(14 - digits, '0');
  const char* end = strptime(whole.c_str(), "%Y%m%d%H%M%S", &parts);
  if (end == nullptr || *end != '\0') return std::nullopt;
  return std::chrono::sys_seconds(
      std::chrono::seconds(zone.empty() ? std::mktime(&parts) : timegm(&parts)));
}

}  // namespace totient::crypto
