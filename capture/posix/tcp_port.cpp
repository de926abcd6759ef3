#include "capture/posix/tcp_port.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <cerrno>

#include "capture/error.h"
#include "capture/text.h"

namespace bustap {
namespace {

constexpr std::string_view kTcpScheme = "tcp://";
constexpr Nanos kConnectPatience = 3s;

struct Endpoint {
  std::string host;
  std::string port;
};

Endpoint endpoint_of(std::string_view address) {
  const auto refuse = [&] {
    return Error("'{}' is not the address of a device server; write it like tcp://192.0.2.7:4001", address);
  };
  if (!address.starts_with(kTcpScheme)) throw refuse();
  std::string_view rest = address.substr(kTcpScheme.size());
  if (rest.ends_with('/')) rest.remove_suffix(1);
  const std::size_t colon = rest.rfind(':');
  if (colon == std::string_view::npos) throw refuse();
  std::string_view host = rest.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) {
    host = host.substr(1, host.size() - 2);
  } else if (host.find_first_of(":[]") != std::string_view::npos) {
    throw refuse();
  }
  const std::optional<std::uint64_t> port = parse_unsigned(rest.substr(colon + 1));
  if (host.empty() || !port || *port == 0 || *port > UINT16_MAX) throw refuse();
  return {std::string(host), std::to_string(*port)};
}

// Leaves the reason for a failure in errno.
bool connect_in_time(const FileDescriptor& socket, const addrinfo& peer) {
  if (::connect(socket.handle(), peer.ai_addr, peer.ai_addrlen) == 0) return true;
  if (errno != EINPROGRESS) return false;
  int failure = ETIMEDOUT;
  socklen_t size = sizeof failure;
  if (socket.wait_for(POLLOUT, kConnectPatience) > 0)
    ::getsockopt(socket.handle(), SOL_SOCKET, SO_ERROR, &failure, &size);
  errno = failure;
  return failure == 0;
}

// To someone who never sends, a pulled cable looks like a silent bus. These probes carry no data, and notice it in 5 s.
void keep_alive(const FileDescriptor& socket) {
  const auto set = [&](int level, int option, int value) {
    ::setsockopt(socket.handle(), level, option, &value, sizeof value);
  };
  set(SOL_SOCKET, SO_KEEPALIVE, 1);
  set(IPPROTO_TCP, TCP_KEEPIDLE, 2);
  set(IPPROTO_TCP, TCP_KEEPINTVL, 1);
  set(IPPROTO_TCP, TCP_KEEPCNT, 3);
}

}  // namespace

bool is_network_address(std::string_view name) {
  const std::size_t scheme_end = name.find("://");
  return scheme_end != std::string_view::npos && name.find('/') > scheme_end;
}

TcpPort::TcpPort(std::string address, const std::optional<LineSettings>& line)
    : address_(std::move(address)), line_(line) {
  connect();
  keep_alive(socket_);
}

void TcpPort::connect() {
  const Endpoint endpoint = endpoint_of(address_);
  const addrinfo wanted{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int failure = ::getaddrinfo(endpoint.host.c_str(), endpoint.port.c_str(), &wanted, &found); failure != 0)
    throw Error("cannot find the host of {}: {}; check its name", address_, ::gai_strerror(failure));
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> peers(found, ::freeaddrinfo);
  for (const addrinfo* peer = found; peer != nullptr; peer = peer->ai_next) {
    socket_ = FileDescriptor(::socket(peer->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    const auto before = Clock::now();
    if (!socket_ || !connect_in_time(socket_, *peer)) continue;
    round_trip_ = std::chrono::ceil<std::chrono::milliseconds>(Clock::now() - before);
    return;
  }
  throw Error("cannot connect to {}: {}; check the address, and that the server is in raw TCP server mode", address_,
              last_system_error());
}

// Nothing tells how long the server gathers bytes into a packet, or whether a packet had to be sent twice.
Nanos TcpPort::latency() const {
  constexpr Nanos kPacking = 100ms;
  constexpr Nanos kOneRetransmission = 200ms;
  return kPacking + kOneRetransmission + 2 * round_trip_;
}

Port::Reading TcpPort::read(Nanos patience, Bytes& bytes, Bytes& marks) {
  const Reading reading = reader_.read(socket_, patience);
  bytes.insert(bytes.end(), reader_.bytes().begin(), reader_.bytes().end());
  marks.resize(bytes.size());
  return reading;
}

Port::Reopen TcpPort::reopener() const {
  return [address = address_, line = line_] { return std::make_unique<TcpPort>(address, line); };
}

}  // namespace bustap
