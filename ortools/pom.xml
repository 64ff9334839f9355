<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.greenkhorn</groupId>
    <artifactId>greenkhorn-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>greenkhorn-ortools</artifactId>
  <name>Greenkhorn linear programs</name>
  <description>Adds OR-Tools, which the exact optimum of three or more marginals needs.</description>

  <properties>
    <module.name>dev.greenkhorn.ortools</module.name>
    <ortools.version>9.15.6755</ortools.version>
    <ortools.os>linux</ortools.os>
    <ortools.arch>x86-64</ortools.arch>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.greenkhorn</groupId>
      <artifactId>greenkhorn-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.google.ortools</groupId>
      <artifactId>ortools-java</artifactId>
      <version>${ortools.version}</version>
    </dependency>
    <dependency>
      <groupId>org.ojalgo</groupId>
      <artifactId>ojalgo</artifactId>
      <version>56.1.1</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <!-- OR-Tools brings 110 MB of native code for five systems. In the checkout, .mvn/maven.config asks for one. -->
    <profile>
      <id>this-system</id>
      <activation>
        <property>
          <name>ortools.systems</name>
          <value>this</value>
        </property>
      </activation>
      <dependencies>
        <dependency>
          <groupId>com.google.ortools</groupId>
          <artifactId>ortools-java</artifactId>
          <version>${ortools.version}</version>
          <exclusions>
            <exclusion>
              <groupId>com.google.ortools</groupId>
              <artifactId>*</artifactId>
            </exclusion>
          </exclusions>
        </dependency>
        <dependency>
          <groupId>com.google.ortools</groupId>
          <artifactId>ortools-${ortools.os}-${ortools.arch}</artifactId>
          <version>${ortools.version}</version>
          <scope>runtime</scope>
        </dependency>
      </dependencies>
    </profile>
    <profile>
      <id>arm</id>
      <activation>
        <os>
          <arch>aarch64</arch>
        </os>
      </activation>
      <properties>
        <ortools.arch>aarch64</ortools.arch>
      </properties>
    </profile>
    <profile>
      <id>mac</id>
      <activation>
        <os>
          <family>mac</family>
        </os>
      </activation>
      <properties>
        <ortools.os>darwin</ortools.os>
      </properties>
    </profile>
    <profile>
      <id>windows</id>
      <activation>
        <os>
          <family>windows</family>
        </os>
      </activation>
      <properties>
        <ortools.os>win32</ortools.os>
        <ortools.arch>x86-64</ortools.arch>
      </properties>
    </profile>
  </profiles>
</project>
