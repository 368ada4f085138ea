package com.example.greeter;

import java.lang.management.ManagementFactory;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;

/** Greets before, during and after a pause, and prints the report, all through the MBean. */
public final class OverJmx {

  private OverJmx() {}

  public static void main(String[] args) throws JMException {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    ObjectName endpoint = new ObjectName("org.springframework.boot:type=Endpoint,name=Hotpath");
    try (ConfigurableApplicationContext context =
        SpringApplication.run(GreeterApplication.class, args)) {
      Greeter greeter = context.getBean(Greeter.class);
      greeter.greet("Ada");
      server.invoke(endpoint, "pause", new Object[0], new String[0]);
      greeter.greet("Bo");
      server.invoke(endpoint, "resume", new Object[0], new String[0]);
      greeter.greet("Chen");
      System.out.println(server.invoke(endpoint, "report", new Object[0], new String[0]));
    }
  }
}
