#include "tools/bench/kit/nginx.h"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <fstream>
#include <thread>

#include "aspen/authoring/error.h"
#include "platform/process.h"

namespace aspen::bench {
namespace {

sockaddr_in loopback(std::uint16_t port) { return {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}}; }

std::vector<std::string> configure(const std::string& folder, const std::string& scratch, bool logs,
                                   std::uint16_t port) {
  std::filesystem::create_directories(scratch);
  std::ofstream(scratch + "/nginx.conf")
      << fmt::format(R"(
daemon off; master_process off; pid nginx.pid; error_log stderr crit;
events {{ worker_connections 4096; }}
http {{
  log_format sizes '$status $body_bytes_sent $bytes_sent $request_length';
  access_log {logs};
  client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;
  sendfile on; tcp_nopush on; keepalive_requests 1000000; {cache}
  server {{
    listen 127.0.0.1:{port} backlog=4096;
    root "{folder}";
    location /slow/ {{ alias "{folder}/"; limit_rate 32000; sendfile_max_chunk 2k; }}
    location /whole/ {{ alias "{folder}/"; max_ranges 0; }}
  }}
}})",
                     fmt::arg("logs", logs ? "access.log sizes" : "off"),
                     fmt::arg("cache", logs ? "" : "open_file_cache max=100;"), fmt::arg("port", port),
                     fmt::arg("folder", folder));
  // Debian puts it where only root's PATH looks.
  const char* debian = "/usr/sbin/nginx";
  return {
      std::filesystem::exists(debian) ? debian : "nginx", "-p", scratch, "-c", "nginx.conf", "-e", "stderr"};
}

}  // namespace

Child::Child(const std::vector<std::string>& words) {
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (const std::string& word : words) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);
  id_ = fork();
  if (id_ < 0) throw Error(fmt::format("cannot start {}: {}", words[0], std::strerror(errno)));
  if (id_ > 0) return;
  // A test that crashes must not leave its server behind.
  platform::die_with_parent();
  execvp(arguments[0], arguments.data());
  std::perror(arguments[0]);
  _exit(1);
}

Child::~Child() {
  kill(id_, SIGKILL);
  waitpid(id_, nullptr, 0);
}

std::uint16_t free_port() {
  const int probe = socket(AF_INET, SOCK_STREAM, 0);
  sockaddr_in address = loopback(0);
  socklen_t size = sizeof address;
  const bool found = bind(probe, reinterpret_cast<sockaddr*>(&address), size) == 0 &&
                     getsockname(probe, reinterpret_cast<sockaddr*>(&address), &size) == 0;
  close(probe);
  if (!found) throw Error("no port is free");
  return ntohs(address.sin_port);
}

void await_port(std::uint16_t port) {
  const sockaddr_in address = loopback(port);
  for (int attempt = 0; attempt < 3000; ++attempt) {
    const int probe = socket(AF_INET, SOCK_STREAM, 0);
    const bool listens = connect(probe, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
    close(probe);
    if (listens) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  throw Error(fmt::format("the server on port {} did not start", port));
}

Nginx::Nginx(const std::filesystem::path& folder, const std::filesystem::path& scratch, bool logs,
             std::uint16_t port)
    : log_(scratch / "access.log"), port_(port), child_(configure(folder, scratch, logs, port)) {
  await_port(port);
}

std::string Nginx::url(const std::string& path) const {
  return fmt::format("http://127.0.0.1:{}/{}", port_, path);
}

std::vector<Nginx::Logged> Nginx::take_log() {
  // It has one thread, so it has logged the earlier requests by the time that it hangs up on this one.
  const sockaddr_in address = loopback(port_);
  const int probe = socket(AF_INET, SOCK_STREAM, 0);
  if (connect(probe, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0) {
    shutdown(probe, SHUT_WR);
    char unused = 0;
    recv(probe, &unused, 1, 0);
  }
  close(probe);

  std::vector<Logged> requests;
  std::ifstream log(log_);
  std::uint64_t asked = 0;
  for (Logged request; log >> request.status >> request.body_bytes >> request.all_bytes >> asked;) {
    request.all_bytes += asked;
    requests.push_back(request);
  }
  std::filesystem::resize_file(log_, 0);
  return requests;
}

}  // namespace aspen::bench
