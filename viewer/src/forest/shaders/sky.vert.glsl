void main() {
  place(eye + position, -position);
}
