<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.greenkhorn</groupId>
    <artifactId>greenkhorn-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>greenkhorn</artifactId>
  <name>Greenkhorn library</name>
  <description>The one dependency to add: the API and its engines.</description>

  <properties>
    <module.name>dev.greenkhorn</module.name>
    <!-- Checkstyle cannot parse a module's descriptor. -->
    <checkstyle.skip>true</checkstyle.skip>
    <maven.javadoc.skip>true</maven.javadoc.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.greenkhorn</groupId>
      <artifactId>greenkhorn-gpu-solver</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- The required modules have their names only in their jars, which a plain compile does not make. -->
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-compile</id>
            <phase>none</phase>
          </execution>
          <execution>
            <id>descriptor</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>compile</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
