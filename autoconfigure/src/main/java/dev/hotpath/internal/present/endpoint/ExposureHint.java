package dev.hotpath.internal.present.endpoint;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.EndpointAccessResolver;
import org.springframework.boot.actuate.endpoint.EndpointId;

/** Tells a web application that profiles, but does not serve the report, what to set. */
public final class ExposureHint implements SmartInitializingSingleton {

  private static final Log log = LogFactory.getLog("dev.hotpath");

  private final EndpointAccessResolver access;

  public ExposureHint(EndpointAccessResolver access) {
    this.access = access;
  }

  @Override
  public void afterSingletonsInstantiated() {
    boolean denied =
        access.accessFor(EndpointId.of(HotpathEndpoint.ID), Access.UNRESTRICTED) == Access.NONE;
    log.info(
        "Profiling is on, but its endpoint is not exposed over HTTP. Add hotpath to"
            + " management.endpoints.web.exposure.include"
            + (denied ? ", and set management.endpoint.hotpath.access to read-only or more." : ".")
            + " Setting that list replaces its default, so keep health in it. Anyone who reaches the"
            + " endpoint can then use it, unless Spring Security protects it.");
  }
}
