// Floyd and Warshall's three loops over a square table.
// bench: shortest_paths random(14400) 120
/*@ requires n <= 4096 && \valid(distance + (0 .. n*n-1)); */
void shortest_paths(unsigned short *distance, unsigned n) {
  for (unsigned via = 0; via < n; via++)
    for (unsigned from = 0; from < n; from++)
      for (unsigned to = 0; to < n; to++) {
        unsigned detour = distance[from * n + via] + distance[via * n + to];
        if (detour < distance[from * n + to]) distance[from * n + to] = detour;
      }
}
