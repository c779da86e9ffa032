/* The source function where an observer's light last scattered, from photons that scatter.c traces. For tube-fit.ts.
 *
 *   trace_hits ILLUMINATION.csv SECONDS SEED [name=value ...] [+ name=value ...] > hits.f32
 *
 * Each record is one wavelength on one ray, with the floats that `record` lists. */
#define main scatter_main
#include "../reference/scatter.c"
#undef main

enum { RAYS_PER_FOREST = 60, HITS_PER_LINE = 2, TRIES = 20, PHOTONS = 2, MOST_CHORDS = 1 << 16 };
static const double LOWEST_MM = 3, HIGHEST_MM = 10, HALF_SLIT_MM = 3, REACH_KMS = 110;

typedef struct { Tube tube; Chord chord; } Crossed;
static int nearest_first(const void *a, const void *b) {
  double p = ((const Crossed *)a)->chord.y, q = ((const Crossed *)b)->chord.y;
  return (p < q) - (p > q);
}

/* The mean of S over the places that are seen where the whole chord has this depth. */
static double seen_source(Crossed hit, Vector eye, int line, double depth) {
  double sum = 0;
  for (int k = 0; k < PHOTONS; k++) {
    double part = -log1p(uniform() * expm1(-depth)) / depth;
    sum += trace(hit.tube, step(eye, distance_at(&hit.chord, part), (Vector){0, -1, 0}), line, uniform(), uniform());
  }
  return sum / PHOTONS;
}

static void record(Crossed hit, Vector eye, int line, double profile) {
  const Spicule *s = hit.tube.spicule;
  const Population *p = &forests[hit.tube.population].p;
  double dx = eye.x - s->x, dz = eye.z - s->bz, g = hypot(s->ax, s->az) + 1e-9;
  double miss = (dx * s->az - dz * s->ax) / g / s->radius, axial = fmin(s->length, fmax(0, (dx * s->ax + dz * s->az) / (g * g)));
  double y = s->by + axial * s->ay, z = s->bz + axial * s->az, distance = hypot(y, z), rise = distance - RB;
  double flow = s->speed * exp(p->speed_growth * rise), upright = (s->ay * y + s->az * z) / distance;
  Vector v = {flow * s->ax + s->sway[0], flow * s->ay + s->sway[1], flow * s->az + s->sway[2]};
  double speed = sqrt(dot(v, v)) + 1e-9, depth = hit.chord.tau * STRENGTH[line] * profile;
  float fields[] = {
    hit.tube.population, line, profile, rise, speed, (v.y * y + v.z * z) / distance / speed,
    s->opacity * exp(-p->fading * rise) * sqrt(2 * M_PI) * s->radius, hit.chord.tau, s->width, s->radius, s->length, axial, miss,
    /* The vertical, and the way to the observer, in the spicule's own frame. */
    upright, -s->ax * z / distance / g, (y / distance - upright * s->ay) / g, s->ay, eye.z - R_SUN,
    /* Two estimates, whose covariance is free of their own noise. */
    seen_source(hit, eye, line, depth), seen_source(hit, eye, line, depth)};
  fwrite(fields, sizeof fields, 1, stdout);
}

static void trace_ray(int populations) {
  static Crossed crossed[MOST_CHORDS];
  Vector eye = {HALF_SLIT_MM * (2 * uniform() - 1), 1e3, R_SUN + LOWEST_MM + (HIGHEST_MM - LOWEST_MM) * uniform()};
  int count = 0;
  for (int f = 0; f < populations; f++)
    for (const Spicule *s = forests[f].spicules; s < forests[f].spicules + forests[f].count && count < MOST_CHORDS; s++) {
      crossed[count].tube = (Tube){s, f};
      count += chord_of(crossed[count].tube, eye, (Vector){0, -1, 0}, 2e3, &crossed[count].chord);
    }
  qsort(crossed, count, sizeof *crossed, nearest_first);
  for (int line = 0; line < MAX_LINES; line++)
    for (int found = 0, tries = 0; found < HITS_PER_LINE && tries < TRIES; tries++) {
      double kms = REACH_KMS * (2 * uniform() - 1), left = -log(uniform());
      for (Crossed *hit = crossed; hit < crossed + count; hit++) {
        double x = (kms - hit->chord.away_kms) * REST[line] / C_KMS / hit->tube.spicule->width, profile = exp(-fmin(40, x * x));
        if ((left -= hit->chord.tau * STRENGTH[line] * profile) > 0) continue;
        record(*hit, eye, line, profile), found++;
        break;
      }
    }
}

int main(int argc, char **argv) {
  /* With no profiles, scatter.c only reads the populations and lays out their stripe. Its header goes unread. */
  char *arguments[128] = {argv[0], argv[1], "0", argv[3], "5"};
  int populations = 1;
  for (int a = 4; a < argc; a++) arguments[a + 1] = argv[a], populations += !strcmp(argv[a], "+");
  FILE *records = stdout;
  stdout = fopen("/dev/null", "w");
  if (scatter_main(argc + 1, arguments)) return 2;
  stdout = records;
  for (clock_t end = clock() + atof(argv[2]) * CLOCKS_PER_SEC; clock() < end;) {
    for (Forest *f = forests; f < forests + populations; f++) advance(f, 1);
    fill_grid(populations);
    for (int ray = 0; ray < RAYS_PER_FOREST && clock() < end; ray++) trace_ray(populations);
  }
  return 0;
}
