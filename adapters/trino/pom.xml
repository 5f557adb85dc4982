<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.sluicecache</groupId>
    <artifactId>sluice-adapters</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>sluice-trino-tests</artifactId>
  <name>Sluice under Trino</name>
  <description>Tests of the Alluxio adapter under Trino's own cache classes. They need Java 25.</description>

  <dependencyManagement>
    <!-- Alluxio asks for ranges of these, which send Maven outside Central. -->
    <dependencies>
      <dependency>
        <groupId>io.grpc</groupId>
        <artifactId>grpc-core</artifactId>
        <version>1.54.1</version>
      </dependency>
      <dependency>
        <groupId>io.grpc</groupId>
        <artifactId>grpc-api</artifactId>
        <version>1.54.1</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>io.github.sluicecache</groupId>
      <artifactId>sluice-alluxio</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.trino</groupId>
      <artifactId>trino-filesystem-cache-alluxio</artifactId>
      <version>476</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
