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
  <artifactId>sluice-hbase</artifactId>

  <name>Sluice for HBase</name>
  <description>A BucketCache that writes only the blocks that are worth it.</description>

  <properties>
    <!-- The jar is built against this version. CI also runs it on 2.5. -->
    <hbase.version>2.6.4-hadoop3</hbase.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.apache.hbase</groupId>
      <artifactId>hbase-server</artifactId>
      <version>${hbase.version}</version>
      <scope>provided</scope>
    </dependency>
    <!-- HBase brings its own. -->
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
      <version>1.7.36</version>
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

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <version>3.6.1</version>
        <configuration>
          <!-- What HBase's own start-up script opens. -->
          <argLine>-Xmx1g --add-opens java.base/java.nio=ALL-UNNAMED --add-opens java.base/sun.nio.ch=ALL-UNNAMED --add-opens java.base/java.lang=ALL-UNNAMED --add-opens java.base/java.lang.reflect=ALL-UNNAMED --add-opens java.base/java.util=ALL-UNNAMED --add-opens java.base/java.util.concurrent=ALL-UNNAMED --add-opens java.base/jdk.internal.ref=ALL-UNNAMED --add-opens java.base/jdk.internal.misc=ALL-UNNAMED</argLine>
          <redirectTestOutputToFile>true</redirectTestOutputToFile>
          <classesDirectory>${project.build.directory}/${project.build.finalName}.jar</classesDirectory>
          <workingDirectory>${project.basedir}</workingDirectory>
          <!-- The one jar must do without these. -->
          <classpathDependencyExcludes>io.github.sluicecache:sluice,io.github.sluicecache:sluice-host:jar,it.unimi.dsi:fastutil,org.jctools:*,de.siegmar:*</classpathDependencyExcludes>
          <additionalClasspathElements>${project.basedir}/../host/target/test-classes</additionalClasspathElements>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
