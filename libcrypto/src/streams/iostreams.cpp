#include <istream>
#include <ostream>

#include "totient/crypto/stream_adapters.hpp"
#include "totient/error.hpp"

namespace totient::crypto {

// A short read sets failbit, which the caller may have asked to be thrown. It is only the end.
std::size_t IstreamSource::read(ByteSpan buffer) {
  const auto has_ended = [&] { return stream_->eof() && !stream_->bad(); };
  if (has_ended()) return 0;
  try {
    stream_->read(reinterpret_cast<char*>(buffer.data()),
                  static_cast<std::streamsize>(buffer.size()));
  } catch (const std::ios_base::failure&) {
    if (!has_ended()) throw;
  }
  if (stream_->fail() && !has_ended())
    throw Error(Error::Code::system, "the input stream cannot be read");
  return static_cast<std::size_t>(stream_->gcount());
}

void OstreamSink::write(ByteView bytes) {
  if (!stream_->write(text_of(bytes).data(), static_cast<std::streamsize>(bytes.size())).flush())
    throw Error(Error::Code::system, "the output stream cannot be written");
}

}  // namespace totient::crypto
