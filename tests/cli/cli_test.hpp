#pragma once

#include "support/errors.hpp"
#include "support/shell.hpp"

namespace totient::test {

/// Under qemu, the command cannot start a copy of itself. And since vfork runs as fork there, a
/// program that cannot start shows only as status 127.
inline constexpr bool is_emulated = std::string_view(TOTIENT_PRELOAD).starts_with("QEMU");

inline constexpr int wrong_usage = 2;
inline constexpr int arithmetic_fault = 3;

/// The folder starts with key pairs for alice and bob, and a file `data` of three chunks.
class CliTest : public testing::Test, public Shell {
 protected:
  CliTest() {
    write_rsa_key("alice", 2048);
    write_rsa_key("bob", 3072);
    write("data", sample_data(150'000));
  }

  /// To go before a command. See faulty_disk.cpp.
  static std::string on_disk(const std::string& faults) {
    return "DISK_FAULTS='" + faults + "' " TOTIENT_PRELOAD "=$FAULTY_DISK ";
  }

  void SetUp() override {
    // LD_PRELOAD cannot name a path that has a space in it, and the build folder may have one.
    std::filesystem::create_symlink(TOTIENT_FAULTY_DISK, path("../faulty-disk.so"));
    set("FAULTY_DISK", "../faulty-disk.so");
  }
};

}  // namespace totient::test
