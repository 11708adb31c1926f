#include <fmt/format.h>

#include <cstdio>
#include <cstring>
#include <memory>

#include "aspen/authoring/error.h"
#include "aspen/authoring/scene.h"
#include "aspen/fetch.h"
#include "formats/io/file_kind.h"
#include "stream/http/http_server.h"
#include "stream/http/static_site.h"
#include "tools/cli/commands.h"
#include "tools/cli/report.h"
#include "viewer/viewer_files.h"

namespace aspen {
namespace {

constexpr std::string_view lacks_viewer =
    "this aspen was built without its viewer; to have it, install Emscripten and npm, and build again";

struct ServeFlags {
  std::filesystem::path path, export_folder;
  std::string origin;
  std::vector<std::string> hosts;
  bool udp = false;
  ServerOptions server{.stops_on_signals = true};
};

void run(ServeFlags flags) {
  // A manifest is of no use without the files beside it.
  if (flags.path.filename() == manifest_name) flags.path = absolute(flags.path).parent_path();
  std::map<std::string_view, std::string_view> pages = viewer_files();
  const bool has_viewer = !pages.empty();
  const std::string notice = fmt::format(
      R"(<!doctype html><title>Aspen</title><p>The <a href="files.json">files</a> are served, but {}.)",
      lacks_viewer);
  if (!has_viewer) pages["index.html"] = notice;
  Site site(flags.path, pages);
  const bool needs_encoding = kind_of(flags.path).value_or(FileKind::aspen) != FileKind::aspen ||
                              without_gz(flags.path) != flags.path;
  if (needs_encoding && !std::filesystem::is_directory(flags.path)) {
    throw Error(flags.path.string() + ": the viewer plays .aspen files; make one with `aspen encode`");
  }
  if (!flags.export_folder.empty()) {
    if (!has_viewer) throw Error(fmt::format("--export writes the viewer, and {}", lacks_viewer));
    const std::size_t count = export_site(site, flags.export_folder);
    fmt::print(stderr, "{}: the viewer and {}, ready for any web server\n", flags.export_folder.string(),
               counted(count, "file"));
    return;
  }
  // A browser compares origins to the letter, and writes none with a slash at its end.
  if (flags.origin.ends_with('/')) flags.origin.pop_back();
  site.allow_origin(flags.origin);
  for (const std::string& host : flags.hosts) site.allow_host(host);
  allow_many_clients();
  HttpServer server(std::move(site), flags.server);
  std::optional<UdpServer> datagrams;
  if (flags.udp)
    datagrams.emplace(flags.path, UdpServerOptions{flags.server.host, server.port(), forest::stand_finder()});
  if (!has_viewer) print_notes({std::string(lacks_viewer)});
  fmt::print(stderr, "Serving {} until Ctrl+C. {}:\n", flags.path.string(),
             has_viewer ? "Open this address in a browser" : "Its address is");
  // The address is the result, so a script that asked for any free port can read it.
  fmt::print("{}\n", server.url());
  std::fflush(stdout);
  if (flags.udp) {
    std::string name = std::filesystem::is_directory(flags.path) ? "NAME" : flags.path.filename().string();
    if (exists(flags.path / manifest_name)) name = manifest_name;
    fmt::print(stderr, "Datagrams: udp{}{}\n", server.url().substr(std::strlen("http")), name);
  }
  server.run();
}

}  // namespace

void add_serve(CLI::App& program) {
  const auto flags = std::make_shared<ServeFlags>();
  Command command(program, "serve", "Serve a file or a folder, and the viewer",
                  {"aspen serve walnut.aspen", "aspen serve trees/ --host 0.0.0.0 --port 9000 --udp",
                   "aspen serve trees/ --export site/"});
  command.path("PATH", "An .aspen file, a stand, or a folder of them", flags->path).required();
  command.number("--port", "0 takes any that is free (default: 8080)", flags->server.port, 0, UINT16_MAX);
  command.text("--host", "ADDRESS", "Where to listen (default: 127.0.0.1, this machine only)",
               flags->server.host);
  command.flag("--udp", "Also serve datagrams, on the same port number", flags->udp);
  command.text("--cors", "ORIGIN", "Let pages from there read the files, or from anywhere for '*'",
               flags->origin);
  command.values("--allow-host", "NAME",
                 "Serve all files under this name too, as behind a proxy; give it again for more",
                 [flags](const std::vector<std::string>& names) { flags->hosts = names; });
  command
      .path("--export", "Write the viewer and the files into this folder as a static site, and stop",
            flags->export_folder)
      .excludes("--port")
      .excludes("--host")
      .excludes("--udp")
      .excludes("--cors")
      .excludes("--allow-host");
  command.on_run([flags] { run(*flags); });
}

}  // namespace aspen
