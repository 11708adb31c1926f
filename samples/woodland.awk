# Prints the inventory of a made-up wood on low hills, with a winding ride through its middle:
#   awk -f samples/woodland.awk > woodland.csv

# Park and Miller's generator, since each awk's own gives other numbers.
function chance() { return (state = state * 16807 % 2147483647) / 2147483647 }

function plant(count, least, most, margin, kinds,    i, x, y, kind, names) {
  split(kinds, names, "|")
  for (i = 0; i < count; i++) {
    x = side * (chance() - 0.5)
    y = side * (chance() - 0.5)
    if ((x - 18 * sin(y / 45)) ^ 2 < margin ^ 2) continue
    if (sqrt(x ^ 2 + y ^ 2) > side * (0.43 + 0.04 * sin(5 * atan2(y, x)) + 0.03 * chance())) continue
    # Species grow in patches.
    kind = sin(x / 61 + 1) * cos(y / 47) + 0.9 * (chance() - 0.5)
    printf "%.2f,%.2f,%.2f,%s,%.1f\n", x, y, 40 + 13 * sin(x / 120 + 0.4) * cos(y / 150) + 3 * sin(y / 43 + x / 71),
      names[kind < -0.3 ? 1 : kind < 0.4 ? 2 : 3], least * (most / least) ^ chance()
  }
}

BEGIN {
  state = 20081
  side = 900
  print "x,y,z,species,dbh_cm"
  plant(19000, 20, 85, 5, "Quercus robur|Fraxinus excelsior|Picea abies")
  plant(14000, 4, 18, 5, "Carpinus betulus|Carpinus betulus|Picea abies")
  plant(32000, 0.8, 3, 3, "Corylus avellana|Corylus avellana|Corylus avellana")
}
