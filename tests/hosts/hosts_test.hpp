#pragma once

#include "support/errors.hpp"
#include "support/shell.hpp"
#include "totient/big/engine.hpp"

namespace totient::test {

/// Real programs, with `$ON` before those that get the provider. The rest get an empty
/// configuration, since the system's may turn DHE off. The provider says on standard error what it
/// does.
class HostsTest : public testing::Test, public Shell {
 protected:
  void SetUp() override {
    require_program("openssl");
    write("empty.cnf", "");
    write_rsa_key("key", 2048);
    set("OPENSSL_CONF", path("empty.cnf"));
    set("TOTIENT_PROVIDER_TRACE", "1");
    set("ON", "env OPENSSL_CONF=" + path("totient.cnf").string());
    // By naming the kernel, it gets the work even where OpenSSL is faster.
    set("KERNEL", std::string(big::Engine().kernel_name()));
    ASSERT_TRUE(succeeds(R"sh(
      totient provider config --dh --kernel "$KERNEL" -o totient.cnf
      openssl x509 -new -key key.pem -subj /CN=localhost -out certificate.pem)sh"));
  }

  /// How many lines of the file say that the provider did this.
  [[nodiscard]] std::size_t count_in(const std::string& file, const std::string& operation) const {
    return std::stoul(
        output_of("grep -c 'totient: " + operation + " on kernel ' " + file + " || :"));
  }
};

}  // namespace totient::test
