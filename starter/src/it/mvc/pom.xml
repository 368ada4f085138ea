<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>com.example</groupId>
    <artifactId>consumers</artifactId>
    <version>1</version>
  </parent>

  <artifactId>mvc</artifactId>
  <description>The greeter behind Spring MVC, as an executable jar and with test slices.</description>

  <dependencies>
    <dependency>
      <groupId>com.example</groupId>
      <artifactId>greeter</artifactId>
      <version>1</version>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-web</artifactId>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>${slices.starter}</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <properties>
    <slices.starter>spring-boot-starter-webmvc-test</slices.starter>
  </properties>

  <build>
    <!-- @WebMvcTest lives in another package in Boot 4. -->
    <testSourceDirectory>src/boot${boot.major}/java</testSourceDirectory>
    <plugins>
      <plugin>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-maven-plugin</artifactId>
        <configuration>
          <classifier>exec</classifier>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>boot3</id>
      <properties>
        <slices.starter>spring-boot-starter-test</slices.starter>
      </properties>
    </profile>
  </profiles>
</project>
