module consumer {
  requires io.github.sluicecache;
}
