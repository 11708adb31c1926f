#include "formats/scans/mat_reader.h"

#include <fmt/format.h>
#include <matio.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "aspen/authoring/error.h"
#include "formats/io/input_file.h"
#include "formats/io/text_file.h"
#include "formats/scans/cylinders.h"
#include "formats/scans/mat_limits.h"
#include "formats/scans/table_reader.h"

namespace aspen {
namespace {

/// TreeQSM's own models lie two levels down.
constexpr int deepest_nesting = 8;
/// Of its table of cylinders, in any version.
constexpr std::size_t fewest_columns = 10, most_matrix_columns = 30;

/// The variables of a file, or the fields of a struct, by their names in lower case.
using Fields = std::vector<std::pair<std::string, matvar_t*>>;
using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// matio reports damage only to its log, and carries on with what it has.
thread_local bool damaged = false;

std::size_t size_of(const matvar_t& array) {
  std::size_t size = array.data != nullptr && array.dims != nullptr ? 1 : 0;
  for (int i = 0; i < array.rank && size > 0; ++i) size *= array.dims[i];
  return size;
}

struct Model {
  const matvar_t *radius, *length, *start, *axis, *parent, *extension;
};

std::vector<Variable> read_variables(const std::filesystem::path& path, const std::string& name) {
  Mat_LogInitFunc(
      "aspen", [](int level, auto* /*message*/) { damaged = damaged || level <= MATIO_LOG_LEVEL_WARNING; });
  damaged = false;
  const PlainCopy plain(path);
  InputFile whole(plain.path());
  if (whole.size() == 0) throw Error(name + ": the file is empty");
  if (whole.size() > INT32_MAX) throw Error(name + ": it is larger than 2 GiB; save the model alone");
  check_mat_limits(read_all(whole), name);
  const std::unique_ptr<mat_t, int (*)(mat_t*)> file(Mat_Open(plain.path().c_str(), MAT_ACC_RDONLY),
                                                     Mat_Close);
  if (!file) throw Error(name + ": it is not a MATLAB file; in Octave, save it with -v7");
  std::vector<Variable> variables;
  while (matvar_t* variable = Mat_VarReadNext(file.get())) variables.emplace_back(variable, Mat_VarFree);
  if (damaged) throw Error(name + ": it is damaged or cut off; copy or save it again");
  return variables;
}

/// What a file holds, in its own order.
struct Finds {
  std::vector<std::optional<Model>> models;  ///< TreeQSM leaves an empty place for a fit that failed.
  std::vector<const matvar_t*> matrices;     ///< Wide enough to be its table of cylinders.
};

void find_models(const Fields& fields, int depth, Finds& finds) {
  const auto field = [&](std::string_view current, std::string_view older) -> const matvar_t* {
    for (const auto& [name, value] : fields) {
      if (value != nullptr && (name == current || name == older) && size_of(*value) > 0) return value;
    }
    return nullptr;
  };
  const Model model{field("radius", "rad"), field("length", "len"),  field("start", "sta"),
                    field("axis", "axe"),   field("parent", "cpar"), field("extension", "cext")};
  const auto is_named = [&](std::string_view names) {
    return std::ranges::any_of(fields, [&](const auto& each) { return is_among(each.first, names); });
  };
  if (model.radius && model.length && model.start && model.axis && model.parent) {
    finds.models.emplace_back(model);
  } else if (!model.radius && is_named("radius rad") && is_named("parent cpar")) {
    finds.models.emplace_back();
  }
  for (const auto& [name, value] : fields) {
    const bool is_void = value == nullptr || size_of(*value) == 0;
    if (is_void && (name == "cylinder" || (name.empty() && depth == 1))) finds.models.emplace_back();
    if (is_void || depth == deepest_nesting) continue;
    const bool is_real = value->class_type == MAT_C_DOUBLE || value->class_type == MAT_C_SINGLE;
    if (is_real && value->rank == 2 && value->dims[1] >= fewest_columns &&
        value->dims[1] <= most_matrix_columns)
      finds.matrices.push_back(value);
    if (value->class_type != MAT_C_STRUCT && value->class_type != MAT_C_CELL) continue;
    for (std::size_t element = 0; element < size_of(*value); ++element) {
      Fields inner;
      if (value->class_type == MAT_C_CELL) {
        inner.emplace_back("", Mat_VarGetCell(value, static_cast<int>(element)));
      } else {
        char* const* names = Mat_VarGetStructFieldnames(value);
        for (unsigned i = 0; names != nullptr && i < Mat_VarGetNumberOfFields(value); ++i) {
          inner.emplace_back(lower_case(names[i] != nullptr ? names[i] : ""),
                             Mat_VarGetStructFieldByIndex(value, i, element));
        }
      }
      find_models(inner, depth + 1, finds);
    }
  }
}

template <typename T>
std::vector<double> widened(const matvar_t& array) {
  const auto* values = static_cast<const T*>(array.data);
  return {values, values + std::min(size_of(array), array.nbytes / sizeof(T))};
}

/// Column after column. Empty unless it holds real numbers.
std::vector<double> numbers_of(const matvar_t& array) {
  if (array.isComplex != 0) return {};
  switch (array.class_type) {
    case MAT_C_DOUBLE:
      return widened<double>(array);
    case MAT_C_SINGLE:
      return widened<float>(array);
    case MAT_C_INT8:
      return widened<std::int8_t>(array);
    case MAT_C_UINT8:
      return widened<std::uint8_t>(array);
    case MAT_C_INT16:
      return widened<std::int16_t>(array);
    case MAT_C_UINT16:
      return widened<std::uint16_t>(array);
    case MAT_C_INT32:
      return widened<std::int32_t>(array);
    case MAT_C_UINT32:
      return widened<std::uint32_t>(array);
    case MAT_C_INT64:
      return widened<std::int64_t>(array);
    case MAT_C_UINT64:
      return widened<std::uint64_t>(array);
    default:
      return {};
  }
}

Scan scan_of(const Model& model, const std::string& name) {
  const std::size_t count = size_of(*model.radius);
  if (count > most_cylinders) throw Error(name + ": a model may hold 20 million cylinders at most");
  const auto values = [&](const matvar_t* array, std::size_t each, std::string_view what) {
    std::vector<double> numbers = numbers_of(*array);
    if (numbers.size() != each * count) {
      throw Error(fmt::format("{}: its {} cylinders need {} numbers for their {}, and it has {}", name, count,
                              each * count, what, numbers.size()));
    }
    return numbers;
  };
  const std::vector<double> radii = values(model.radius, 1, "radii");
  const std::vector<double> lengths = values(model.length, 1, "lengths");
  const std::vector<double> starts = values(model.start, 3, "starts");
  const std::vector<double> axes = values(model.axis, 3, "axes");
  const std::vector<double> parents = values(model.parent, 1, "parents");
  const std::vector<double> extensions =
      model.extension ? values(model.extension, 1, "extensions") : std::vector<double>(count);
  const auto is_row = [&](double number) {
    return number >= 0 && number <= static_cast<double>(count) && number == std::floor(number);
  };

  Scan scan{.name = name,
            .describe = [name](std::size_t row) { return fmt::format("{}: cylinder {}", name, row + 1); }};
  for (std::size_t row = 0; row < count; ++row) {
    const auto vector = [&](const std::vector<double>& from, const matvar_t* array) {
      if (array->dims[0] != count) return Vec3{from[3 * row], from[3 * row + 1], from[3 * row + 2]};
      return Vec3{from[row], from[count + row], from[2 * count + row]};
    };
    const Vec3 start = vector(starts, model.start);
    const Vec3 axis = vector(axes, model.axis);
    if (!is_finite(start) || !is_finite(axis) || !std::isfinite(lengths[row]) || std::isinf(radii[row])) {
      throw Error(scan.describe(row) + " has a value that is NaN or infinite");
    }
    if (!is_row(parents[row])) scan.orphans.emplace_back(row, fmt::format("{}", parents[row]));
    scan.cylinders.push_back(
        {.start = start,
         .radius = std::isnan(radii[row]) ? 0 : radii[row],
         .parent = is_row(parents[row]) ? static_cast<std::int32_t>(parents[row]) - 1 : -1,
         .extension = is_row(extensions[row]) ? static_cast<std::int32_t>(extensions[row]) - 1 : -1});
    scan.aim_last(axis, lengths[row]);
  }
  return scan;
}

/// So that it is read just as the same table is from a text file.
TextFile text_of(const matvar_t& matrix, const std::string& name) {
  const std::vector<double> numbers = numbers_of(matrix);
  const std::size_t rows = matrix.dims[0], columns = matrix.dims[1];
  if (numbers.size() != rows * columns)
    throw Error(name + ": its matrix is damaged or complex; save it again");
  if (rows > most_cylinders) throw Error(name + ": a model may hold 20 million cylinders at most");
  std::string text;
  for (std::size_t i = 0; i < numbers.size(); ++i)
    text +=
        fmt::format("{}{}", numbers[i % columns * rows + i / columns], (i + 1) % columns == 0 ? '\n' : '\t');
  return {LineNames{name, "row"}, std::move(text)};
}

const Model& choose_model(const Finds& finds, const ReadOptions& options, const std::string& name,
                          Notes& notes) {
  const auto first = std::ranges::find_if(finds.models, [](const auto& model) { return model.has_value(); });
  const auto sound = static_cast<std::size_t>(first - finds.models.begin());
  if (options.tree == 0 && sound > 0) {
    notes.push_back(fmt::format(
        "{}: it holds {} trees, and number {} is read, the first that is not empty; --tree picks another",
        name, finds.models.size(), sound + 1));
    return **first;
  }
  const std::optional<Model>& model = finds.models[choose_tree(finds.models.size(), options, name, notes)];
  if (!model)
    throw Error(
        fmt::format("{}: its model number {} is empty; pick another with --tree", name, options.tree));
  return *model;
}

}  // namespace

Skeleton read_mat(const std::filesystem::path& path, const ReadOptions& options, Notes& notes) {
  const std::string name = path.string();
  const std::vector<Variable> variables = read_variables(path, name);
  Fields fields;
  for (const Variable& variable : variables) {
    fields.emplace_back(lower_case(variable->name != nullptr ? variable->name : ""), variable.get());
    // TreeQSM saves its choice among several fits under this name.
    if (fields.back().first == "optqsm") std::rotate(fields.begin(), fields.end() - 1, fields.end());
  }
  Finds finds;
  find_models(fields, 0, finds);
  if (std::ranges::any_of(finds.models, [](const auto& model) { return model.has_value(); }))
    return plant_of(scan_of(choose_model(finds, options, name, notes), name), options, notes);
  if (finds.matrices.empty()) {
    throw Error(name +
                ": it holds no TreeQSM model: neither a struct of radius, length, start, axis and parent, "
                "nor the variables Rad, Len, Sta, Axe and CPar, nor a matrix with a row for each cylinder");
  }
  // Its tables of branches are as wide, and shorter.
  std::ranges::stable_sort(finds.matrices, std::greater(),
                           [](const matvar_t* matrix) { return matrix->dims[0]; });
  TextFile table = text_of(*finds.matrices[choose_tree(finds.matrices.size(), options, name, notes)], name);
  ReadOptions of_table = options;
  of_table.tree = 0;
  return read_table(table, of_table, notes);
}

}  // namespace aspen
