#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stream/http/byte_range.h"
#include "stream/http/open_file.h"

namespace aspen {

/// The parts of an HTTP request that matter here. A header that is absent is empty.
struct Request {
  std::string_view method, target, range, if_range, if_none_match, accept_encoding;
  std::string_view if_match, host;
  std::string_view asked_headers;  ///< A preflight's Access-Control-Request-Headers.
  bool is_on_loopback = false;
};

/// Bytes to send, from memory or from a file.
struct Content {
  std::shared_ptr<const std::string> text;
  std::unique_ptr<OpenFile> file;

  [[nodiscard]] std::uint64_t size() const { return file ? file->size() : text->size(); }
  /// As OpenFile::read.
  [[nodiscard]] std::size_t read(std::uint64_t offset, std::span<char> bytes) const {
    return file ? file->read(offset, bytes) : text->copy(bytes.data(), bytes.size(), offset);
  }
};

struct Reply {
  unsigned status = 200;
  std::map<std::string, std::string> headers;
  Content content;
  ByteRange body;  ///< The part of the content that follows the headers.
};

/// Decides what a request gets: a page of the viewer, the list at /files.json, or a file.
/// It never gives out a hidden file, or anything that lies outside its folder, by any link.
class Site {
 public:
  /// `path` is one .aspen file, or a folder. `pages` maps names to content, and / gives index.html.
  /// Throws Error when `path` is neither.
  Site(const std::filesystem::path& path, const std::map<std::string_view, std::string_view>& pages);

  [[nodiscard]] Reply answer(const Request& request) const;

  /// Null for a file that is not given out.
  [[nodiscard]] std::unique_ptr<OpenFile> open(const std::string& name) const;
  /// The viewer's pages, and last the list of files.
  [[nodiscard]] std::vector<std::string> page_names() const;
  /// The .aspen files and the manifests of stands, in order.
  [[nodiscard]] std::vector<std::string> file_names() const;
  /// The files that one of those needs beside it: for a stand, its models and its tiles.
  [[nodiscard]] std::vector<std::string> parts_of(const std::string& name) const;
  [[nodiscard]] std::optional<Content> content(const std::string& name) const;

  /// Lets pages from `origin` read the site, or from anywhere for `*`.
  void allow_origin(std::string origin) { allowed_origin_ = std::move(origin); }

  /// Any web page can point a name of its own at loopback. So there, a request for a name other than
  /// localhost gets only the viewer and Aspen's own files, unless it is allowed here. `*` allows all.
  void allow_host(std::string_view name);

 private:
  struct Resource {
    Content content;
    std::string etag;
    bool is_gzipped = false;
  };

  [[nodiscard]] std::optional<Resource> find(const std::string& name, bool takes_gzip) const;
  [[nodiscard]] std::string listing() const;
  [[nodiscard]] bool is_foreign(std::string_view host) const;
  [[nodiscard]] Reply give(const Request& request) const;

  std::filesystem::path folder_;
  /// Where one file is served: the name that it goes by, and its real name in the folder.
  std::string only_name_, only_file_;
  std::string allowed_origin_;
  std::vector<std::string> allowed_hosts_;
  std::map<std::string, Resource> pages_, gzipped_pages_;
};

}  // namespace aspen
