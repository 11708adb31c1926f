// Stands in for parts of the standard libraries that a download should not carry.

#ifdef __wasm__

#define ASPEN_IMPORT(name) __attribute__((import_module("Math"), import_name(name)))

extern "C" {

// The C library's own versions of these bring 8 kB of tables, gzipped, and JavaScript has them already.
// Prediction uses none of them, so poses still agree with the native decoder's.
ASPEN_IMPORT("sin") double script_sin(double);
ASPEN_IMPORT("cos") double script_cos(double);
ASPEN_IMPORT("acos") double script_acos(double);
ASPEN_IMPORT("atan2") double script_atan2(double, double);
ASPEN_IMPORT("exp") double script_exp(double);
ASPEN_IMPORT("log2") double script_log2(double);
ASPEN_IMPORT("pow") double script_pow(double, double);

double sin(double x) { return script_sin(x); }
double cos(double x) { return script_cos(x); }
double acos(double x) { return script_acos(x); }
double atan2(double y, double x) { return script_atan2(y, x); }
double exp(double x) { return script_exp(x); }
float expf(float x) { return static_cast<float>(script_exp(x)); }
double log2(double x) { return script_log2(x); }
double pow(double x, double y) { return script_pow(x, y); }
double exp2(double x) { return script_pow(2, x); }
}

#endif
