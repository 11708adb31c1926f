#include "stream/http/site.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>
#include <utility>
#include <vector>

#include "aspen/authoring/error.h"
#include "aspen/fetch.h"
#include "formats/io/text_file.h"
#include "stream/http/gzip.h"

namespace aspen {
namespace {

namespace fs = std::filesystem;

/// Bounds the time that a listing takes when a large folder is served.
constexpr std::size_t most_entries_searched = 20'000;

/// Takes the scheme and the host off a target that has them, and gives that host.
std::optional<std::string_view> take_authority(std::string_view& target) {
  const std::size_t mark = target.find("://");
  if (mark == std::string_view::npos || !is_among(lower_case(target.substr(0, mark)), "http https"))
    return std::nullopt;
  const std::size_t end = std::min(target.find_first_of("/?", mark + 3), target.size());
  const std::string_view authority = target.substr(mark + 3, end - mark - 3);
  target = target.substr(end).starts_with('/') ? target.substr(end) : "/";
  return authority;
}

/// In lower case, without its port or a last dot.
std::string host_name(std::string_view host) {
  const std::size_t colon = host.rfind(':');
  if (colon != std::string_view::npos && host.find(']', colon) == std::string_view::npos)
    host = host.substr(0, colon);
  if (host.ends_with('.')) host.remove_suffix(1);
  return lower_case(host);
}

/// Whether a list of entity tags has this one. A weak tag counts only if the comparison `is_weak`.
bool names_tag(std::string_view list, std::string_view etag, bool is_weak) {
  for (std::size_t at = 0; (at = list.find(etag, at)) != std::string_view::npos; ++at) {
    if (is_weak || !list.substr(0, at).ends_with("W/")) return true;
  }
  return list == "*";
}

/// The path of a request's target, decoded and without its first slash. Nothing if it is malformed.
std::optional<std::string> name_in(std::string_view target) {
  if (!target.starts_with('/')) return std::nullopt;
  target = target.substr(0, target.find('?'));
  std::string name;
  for (std::size_t i = 1; i < target.size(); ++i) {
    auto byte = static_cast<unsigned char>(target[i]);
    if (byte == '%') {
      if (i + 3 > target.size()) return std::nullopt;
      const char* digits = &target[i + 1];
      if (std::from_chars(digits, digits + 2, byte, 16).ptr != digits + 2) return std::nullopt;
      i += 2;
    }
    if (byte == 0) return std::nullopt;
    name += static_cast<char>(byte);
  }
  return name.empty() ? "index.html" : name;
}

/// Refusing every name that starts with a dot also refuses "..".
bool is_visible(const fs::path& path) {
  const auto hidden = [](const fs::path& name) { return name.empty() || name.native().starts_with('.'); };
  return !path.empty() && path.is_relative() && std::none_of(path.begin(), path.end(), hidden);
}

std::string media_type(const fs::path& name) {
  static const std::map<std::string, std::string> types{{".html", "text/html; charset=utf-8"},
                                                        {".css", "text/css; charset=utf-8"},
                                                        {".js", "text/javascript; charset=utf-8"},
                                                        {".json", "application/json"},
                                                        {".wasm", "application/wasm"}};
  const auto found = types.find(name.extension());
  return found == types.end() ? "application/octet-stream" : found->second;
}

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    const bool special = c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ';
    quoted += special ? fmt::format("\\u{:04x}", static_cast<int>(c)) : std::string(1, c);
  }
  return quoted + '"';
}

Content in_memory(std::string_view text) { return {std::make_shared<const std::string>(text)}; }

std::string etag_of(std::string_view text) {
  return fmt::format("\"{:x}\"", std::hash<std::string_view>()(text));
}

Reply refusal(unsigned status, std::string_view reason, std::map<std::string, std::string> headers = {}) {
  headers["Content-Type"] = "text/plain; charset=utf-8";
  return {status, std::move(headers), in_memory(reason), {0, reason.size()}};
}

/// Narrows a reply that holds the whole content to what the request's conditions and range ask for.
Reply narrowed(Reply reply, const Request& request) {
  const std::string& etag = reply.headers.at("ETag");
  if (!request.if_match.empty() && !names_tag(request.if_match, etag, false))
    return refusal(412, "The file is no longer that version.\n");
  if (names_tag(request.if_none_match, etag, true)) {
    reply.status = 304;
    return reply;
  }
  const std::uint64_t size = reply.content.size();
  const std::optional<ByteRange> range = parse_range(request.range, size);
  if (!range || request.method != "GET" || (!request.if_range.empty() && request.if_range != etag))
    return reply;
  if (range->count == 0) {
    return refusal(416, "The range lies past the end of the file.\n",
                   {{"Content-Range", fmt::format("bytes */{}", size)}});
  }
  reply.status = 206;
  reply.body = *range;
  reply.headers["Content-Range"] =
      fmt::format("bytes {}-{}/{}", range->first, range->first + range->count - 1, size);
  return reply;
}

}  // namespace

Site::Site(const fs::path& path, const std::map<std::string_view, std::string_view>& pages) {
  std::error_code problem;
  folder_ = fs::canonical(path, problem);
  if (!problem && fs::is_directory(folder_, problem)) {
    const fs::directory_iterator readable(folder_, problem);
  } else if (!problem) {
    only_name_ = path.filename();
    only_file_ = folder_.filename();
    folder_ = folder_.parent_path();
    if (!open(only_name_)) throw Error(fmt::format("{}: this is not a file that can be read", path.string()));
  }
  if (problem) throw Error(fmt::format("{}: {}", path.string(), problem.message()));
  for (const auto& [name, text] : pages) {
    const std::string packed = gzipped(text);
    pages_[std::string(name)] = {in_memory(text), etag_of(text)};
    gzipped_pages_[std::string(name)] = {in_memory(packed), etag_of(packed)};
  }
}

Reply Site::answer(const Request& request) const {
  if (allowed_origin_.empty()) return give(request);
  // With credentials, a browser takes no * for a header or an origin.
  const bool is_plain =
      std::ranges::none_of(request.asked_headers, [](char letter) { return letter < ' ' || letter > '~'; });
  const std::string headers(request.asked_headers.empty() || !is_plain ? "*" : request.asked_headers);
  Reply reply = request.method == "OPTIONS" ? refusal(200, "", {{"Access-Control-Allow-Headers", headers}})
                                            : give(request);
  reply.headers["Access-Control-Allow-Origin"] = allowed_origin_;
  if (allowed_origin_ != "*") reply.headers["Access-Control-Allow-Credentials"] = "true";
  reply.headers["Access-Control-Expose-Headers"] = "ETag, Content-Range";
  return reply;
}

void Site::allow_host(std::string_view name) { allowed_hosts_.push_back(host_name(name)); }

bool Site::is_foreign(std::string_view host) const {
  const std::string name = host_name(host);
  // An address cannot be pointed elsewhere, and no browser leaves the host out.
  const bool is_address = name.find_first_not_of("0123456789.") == std::string::npos ||
                          (name.starts_with('[') && name.ends_with(']'));
  const auto allows = [&](const std::string& allowed) { return allowed == name || allowed == "*"; };
  return !is_address && name != "localhost" && !name.ends_with(".localhost") &&
         std::ranges::none_of(allowed_hosts_, allows);
}

std::vector<std::string> Site::page_names() const {
  std::vector<std::string> names;
  for (const auto& page : pages_) names.push_back(page.first);
  names.emplace_back("files.json");
  return names;
}

std::optional<Content> Site::content(const std::string& name) const {
  std::optional<Resource> resource = find(name, false);
  return resource ? std::optional(std::move(resource->content)) : std::nullopt;
}

Reply Site::give(const Request& request) const {
  if (request.method != "GET" && request.method != "HEAD") {
    return refusal(405, "Only GET and HEAD are served.\n", {{"Allow", "GET, HEAD"}});
  }
  std::string_view target = request.target;
  const std::string_view host = take_authority(target).value_or(request.host);
  const std::optional<std::string> name = name_in(target);
  if (!name) return refusal(400, "The address is malformed.\n");
  const bool is_aspens = pages_.contains(*name) || *name == "files.json" || *name == only_name_ ||
                         is_among(lower_case(fs::path(*name).extension().string()), ".aspen .stand .tile");
  if (!is_aspens && request.is_on_loopback && is_foreign(host))
    return refusal(403, "Under this name only Aspen's own files are served; --allow-host serves the rest.\n");
  std::optional<Resource> resource = find(*name, accepts_gzip(request.accept_encoding));
  if (!resource) return refusal(404, "There is no such file.\n");

  // A page among the user's files is never run as part of the viewer's site.
  Reply reply{.headers = {{"Content-Type", media_type(resource->content.file ? "" : *name)},
                          {"X-Content-Type-Options", "nosniff"},
                          {"Accept-Ranges", "bytes"},
                          {"Cache-Control", "no-cache"},
                          {"ETag", resource->etag}}};
  if (pages_.contains(*name)) reply.headers["Vary"] = "Accept-Encoding";
  if (resource->is_gzipped) reply.headers["Content-Encoding"] = "gzip";
  reply.body.count = resource->content.size();
  reply.content = std::move(resource->content);
  return narrowed(std::move(reply), request);
}

std::optional<Site::Resource> Site::find(const std::string& name, bool takes_gzip) const {
  if (pages_.contains(name)) {
    const Resource& page = (takes_gzip ? gzipped_pages_ : pages_).at(name);
    return Resource{{page.content.text}, page.etag, takes_gzip};
  }
  if (name == "files.json") {
    const std::string list = listing();
    return Resource{in_memory(list), etag_of(list)};
  }
  std::unique_ptr<OpenFile> file = open(name);
  if (!file) return std::nullopt;
  std::string etag = fmt::format("\"{}\"", file->version());
  return Resource{{nullptr, std::move(file)}, std::move(etag)};
}

std::unique_ptr<OpenFile> Site::open(const std::string& name) const {
  if (!only_name_.empty()) return name == only_name_ ? OpenFile::beneath(folder_, only_file_) : nullptr;
  if (!is_visible(name)) return nullptr;
  if (std::unique_ptr<OpenFile> file = OpenFile::beneath(folder_, name)) return file;
  // Links are resolved first and refused while opening, so none can be swapped in after the check.
  std::error_code problem;
  const fs::path real = fs::canonical(folder_ / name, problem).lexically_relative(folder_);
  return !problem && is_visible(real) ? OpenFile::beneath(folder_, real) : nullptr;
}

std::vector<std::string> Site::file_names() const {
  if (!only_name_.empty()) return {only_name_};
  std::set<std::string> names;
  std::vector<fs::path> folders{folder_};
  std::size_t searched = 0;
  for (std::size_t i = 0; i < folders.size(); ++i) {
    std::error_code problem, unused;
    if (const fs::path stand = (folders[i] / manifest_name).lexically_relative(folder_); open(stand)) {
      names.insert(stand);
      continue;
    }
    for (fs::directory_iterator entry(folders[i], problem), end;
         !problem && entry != end && ++searched <= most_entries_searched; entry.increment(problem)) {
      const fs::path name = entry->path().lexically_relative(folder_);
      if (is_visible(name) && fs::is_directory(entry->symlink_status(unused)))
        folders.push_back(entry->path());
      if (name.extension() == ".aspen" && open(name)) names.insert(name);
    }
  }
  return {names.begin(), names.end()};
}

std::vector<std::string> Site::parts_of(const std::string& name) const {
  std::vector<std::string> parts;
  if (fs::path(name).filename() != manifest_name) return parts;
  std::error_code problem;
  for (fs::recursive_directory_iterator entry((folder_ / name).parent_path(), problem), end;
       !problem && entry != end; entry.increment(problem)) {
    const fs::path part = entry->path().lexically_relative(folder_);
    if (entry.depth() == 1 && (part.extension() == ".aspen" || part.extension() == ".tile") && open(part))
      parts.push_back(part);
  }
  return parts;
}

std::string Site::listing() const {
  std::string list;
  for (const std::string& name : file_names()) list += (list.empty() ? "" : ", ") + json_string(name);
  return fmt::format("[{}]\n", list);
}

}  // namespace aspen
