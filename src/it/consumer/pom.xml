<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <!-- An outside project. .ci/check-artifact resolves its dependencies, then compiles and runs it. -->
  <groupId>example</groupId>
  <artifactId>consumer</artifactId>
  <version>1</version>

  <dependencies>
    <dependency>
      <groupId>io.github.sluicecache</groupId>
      <artifactId>sluice</artifactId>
      <version>0.1.0</version>
    </dependency>
  </dependencies>
</project>
