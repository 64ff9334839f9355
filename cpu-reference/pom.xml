<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.greenkhorn</groupId>
    <artifactId>greenkhorn-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>greenkhorn-cpu-reference</artifactId>
  <name>Greenkhorn CPU engine and oracle</name>

  <properties>
    <module.name>dev.greenkhorn.cpu</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.greenkhorn</groupId>
      <artifactId>greenkhorn-core</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <compilerArgs>
            <arg>--add-modules=jdk.incubator.vector</arg>
          </compilerArgs>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
        <configuration>
          <additionalOptions>--add-modules=jdk.incubator.vector</additionalOptions>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <!-- The warning about the incubator module can be switched off only from JDK 22. -->
  <profiles>
    <profile>
      <id>incubator-warns</id>
      <activation>
        <jdk>[17,22)</jdk>
      </activation>
      <properties>
        <lint.strict>false</lint.strict>
      </properties>
    </profile>
    <profile>
      <id>incubator-quiet</id>
      <activation>
        <jdk>[22,)</jdk>
      </activation>
      <properties>
        <lint.flags>-Xlint:all,-processing,-options,-path,-classfile,-incubating</lint.flags>
      </properties>
    </profile>
  </profiles>
</project>
