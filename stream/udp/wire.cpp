#include "stream/udp/wire.h"

#include "aspen/authoring/scene.h"
#include "codec/container/chunk.h"
#include "stream/udp/asset.h"

namespace aspen::datagram {
namespace {

constexpr std::uint8_t mark = 0xA5;

/// A server's have the high bit set, in every version.
enum class Type : std::uint8_t { request, report, goodbye, challenge = 128, data, rest, close = 255 };

constexpr std::uint8_t has_playhead = 1, waits = 2, has_viewpoint = 4;
constexpr double microseconds = 1e6;
constexpr unsigned longest_varint = 3;
static_assert(std::max(most_members, most_asset_chunks) <= 1 << 7 * longest_varint);
static_assert(largest_chunk + 2 * longest_varint <= room_for_parcels);

struct Writer {
  Bytes bytes;

  Writer(Type type, std::uint64_t session) { put(mark, protocol_version, type, session); }

  void append(std::span<const std::byte> more) { bytes.insert(bytes.end(), more.begin(), more.end()); }

  template <typename... Values>
  void put(const Values&... values) {
    (append(std::as_bytes(std::span(&values, 1))), ...);
  }

  void put_varint(std::uint32_t value) {
    for (; value >= 128; value >>= 7) put(static_cast<std::uint8_t>(value | 128));
    put(static_cast<std::uint8_t>(value));
  }

  void put_wish(const Wish& wish) {
    const auto& [playhead, view] = wish;
    put(static_cast<std::uint8_t>((playhead ? has_playhead : 0) | (view ? has_viewpoint : 0) |
                                  (playhead && playhead->waits ? waits : 0)));
    if (playhead) put(playhead->seconds);
    if (!view) return;
    put(view->eye, to_point(view->direction), to_point(view->up),
        to_point({view->field_of_view, view->aspect, view->pixels}));
  }
};

struct Reader {
  std::span<const std::byte> rest;
  bool is_sound = true;

  template <typename Value>
  Value take() {
    Value value{};
    is_sound = is_sound && rest.size() >= sizeof value;
    if (!is_sound) return value;
    std::memcpy(&value, rest.data(), sizeof value);
    rest = rest.subspan(sizeof value);
    return value;
  }

  std::uint32_t take_varint(std::uint32_t limit) {
    std::uint32_t value = 0, next = 128;
    for (unsigned i = 0; i < longest_varint && next >= 128; ++i) {
      next = take<std::uint8_t>();
      value |= next % 128 << 7 * i;
    }
    is_sound = is_sound && next < 128 && value < limit;
    return value;
  }

  std::string take_text() {
    std::string text(reinterpret_cast<const char*>(rest.data()), rest.size());
    rest = {};
    return text;
  }

  Cookie take_cookie() { return {take<std::uint32_t>(), take<decltype(Cookie::hash)>()}; }

  Wish take_wish() {
    const auto flags = take<std::uint8_t>();
    Wish wish;
    if ((flags & has_playhead) != 0) {
      wish.playhead = {take<double>(), (flags & waits) != 0};
      is_sound = is_sound && std::isfinite(wish.playhead->seconds);
    }
    if ((flags & has_viewpoint) != 0) {
      const Vec3 eye = take<Vec3>(), direction = to_vec(take<Point>()), up = to_vec(take<Point>());
      const Vec3 lens = to_vec(take<Point>());
      wish.viewpoint = {eye, direction, up, lens.x, lens.y, lens.z};
      is_sound = is_sound && is_finite(eye) && is_finite(direction) && is_finite(up) && is_finite(lens);
    }
    return wish;
  }

  Request take_request() {
    Request request{take_cookie(), take_wish(), take_text()};
    is_sound =
        is_sound && request.name.size() <= longest_name && request.name.find('\0') == std::string::npos;
    return request;
  }

  Report take_report() {
    Report report{take<std::uint32_t>(),
                  {take<std::uint32_t>(), take<std::uint64_t>(), take<std::uint32_t>() / microseconds},
                  take_wish(),
                  take<std::uint32_t>()};
    while (is_sound && !rest.empty() && report.drops.size() < most_drops_in_report)
      report.drops.push_back(take_varint(most_members));
    return report;
  }

  Data take_data() {
    Data data{take<std::uint32_t>(), take<std::uint32_t>()};
    while (is_sound && !rest.empty()) {
      Parcel parcel{take_varint(most_members), take_varint(most_asset_chunks)};
      const ParsedChunk parsed = parse_chunk(rest);
      is_sound = is_sound && parsed.status == ParsedChunk::Status::whole;
      parcel.bytes = rest.first(parsed.size);
      rest = rest.subspan(parsed.size);
      data.parcels.push_back(parcel);
    }
    is_sound = is_sound && data.number > 0;
    return data;
  }

  decltype(Datagram::message) take_message(Type type) {
    switch (type) {
      case Type::request:
        return take_request();
      case Type::report:
        return take_report();
      case Type::goodbye:
        return Goodbye{};
      case Type::challenge:
        return Challenge{take_cookie()};
      case Type::data:
        return take_data();
      case Type::rest:
        return Rest{take<std::uint32_t>(), take<std::uint32_t>()};
      case Type::close:
        return Close{take<Reason>(), take_text()};
    }
    is_sound = false;
    return {};
  }
};

std::size_t varint_size(std::uint32_t value) { return (std::bit_width(value | 1) + 6) / 7; }

}  // namespace

std::optional<Datagram> parse(std::span<const std::byte> bytes) {
  Reader reader{bytes};
  const auto first = reader.take<std::uint8_t>(), version = reader.take<std::uint8_t>();
  const auto type = reader.take<Type>();
  const auto session = reader.take<std::uint64_t>();
  if (!reader.is_sound || first != mark) return std::nullopt;
  const bool is_from_server = type >= Type::challenge;
  if (version != protocol_version) return Datagram{session, Foreign{version, is_from_server}};
  Datagram datagram{session, reader.take_message(type)};
  if (!reader.is_sound || !reader.rest.empty() || bytes.size() > largest_datagram)
    return Datagram{session, Malformed{is_from_server}};
  return datagram;
}

Bytes write(std::uint64_t session, const Request& request) {
  Writer writer(Type::request, session);
  writer.put(request.cookie.milliseconds, request.cookie.hash);
  writer.put_wish(request.wish);
  writer.append(std::as_bytes(std::span(request.name)));
  return std::move(writer.bytes);
}

Bytes write(std::uint64_t session, const Report& report) {
  Writer writer(Type::report, session);
  const auto& [newest, history, delay] = report.received;
  writer.put(report.number, newest, history,
             static_cast<std::uint32_t>(std::clamp<double>(delay * microseconds, 0, UINT32_MAX)));
  writer.put_wish(report.wish);
  writer.put(report.earlier_drops);
  for (const std::uint32_t member : report.drops) writer.put_varint(member);
  return std::move(writer.bytes);
}

Bytes write(std::uint64_t session, const Goodbye& /*goodbye*/) {
  return Writer(Type::goodbye, session).bytes;
}

Bytes write(std::uint64_t session, const Challenge& challenge) {
  Writer writer(Type::challenge, session);
  writer.put(challenge.cookie.milliseconds, challenge.cookie.hash);
  return std::move(writer.bytes);
}

Bytes write(std::uint64_t session, const Data& data) {
  Writer writer(Type::data, session);
  writer.put(data.number, data.drops_heard);
  for (const Parcel& parcel : data.parcels) {
    writer.put_varint(parcel.member);
    writer.put_varint(parcel.number);
    writer.append(parcel.bytes);
  }
  return std::move(writer.bytes);
}

Bytes write(std::uint64_t session, const Rest& rest) {
  Writer writer(Type::rest, session);
  writer.put(rest.report, rest.drops_heard);
  return std::move(writer.bytes);
}

Bytes write(std::uint64_t session, const Close& close) {
  Writer writer(Type::close, session);
  writer.put(close.reason);
  writer.append(std::as_bytes(std::span(close.text)));
  writer.bytes.resize(std::min(writer.bytes.size(), largest_datagram));
  return std::move(writer.bytes);
}

std::size_t size_of(const Parcel& parcel) {
  return varint_size(parcel.member) + varint_size(parcel.number) + parcel.bytes.size();
}

}  // namespace aspen::datagram
