<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>com.example</groupId>
    <artifactId>consumers</artifactId>
    <version>1</version>
  </parent>

  <artifactId>greeter</artifactId>
  <description>Names only the starter, and so has no web server and no optional dependency.</description>

  <dependencies>
    <dependency>
      <groupId>dev.hotpath</groupId>
      <artifactId>hotpath-spring-boot-starter</artifactId>
      <version>${hotpath.version}</version>
    </dependency>
  </dependencies>
</project>
