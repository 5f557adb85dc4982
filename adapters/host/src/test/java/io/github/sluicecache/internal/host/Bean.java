package io.github.sluicecache.internal.host;

import java.lang.management.ManagementFactory;
import javax.management.Attribute;
import javax.management.JMException;
import javax.management.ObjectName;

/** Looks at an adapter as an operator's monitoring would. */
public record Bean(String host) {
  private ObjectName name() throws JMException {
    return new ObjectName("io.github.sluicecache:type=Admitter,name=" + host);
  }

  public Object get(String attribute) {
    try {
      return ManagementFactory.getPlatformMBeanServer().getAttribute(name(), attribute);
    } catch (JMException e) {
      throw new AssertionError(e);
    }
  }

  public long count(String attribute) {
    return (Long) get(attribute);
  }

  public long requests() {
    return count("Hits") + count("Misses");
  }

  public void set(String attribute, Object value) throws JMException {
    ManagementFactory.getPlatformMBeanServer()
        .setAttribute(name(), new Attribute(attribute, value));
  }

  public boolean exists() throws JMException {
    return ManagementFactory.getPlatformMBeanServer().isRegistered(name());
  }
}
