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
  <artifactId>sluice-alluxio</artifactId>

  <name>Sluice for Alluxio</name>
  <description>A CacheManager that writes only the pages that are worth it.</description>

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
      <groupId>org.alluxio</groupId>
      <artifactId>alluxio-core-client-fs</artifactId>
      <version>313</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>io.github.sluicecache</groupId>
      <artifactId>sluice-host</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.github.sluicecache</groupId>
      <artifactId>sluice-host</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
      <type>test-jar</type>
    </dependency>
  </dependencies>
</project>
