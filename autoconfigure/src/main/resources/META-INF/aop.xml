<?xml version="1.0" encoding="UTF-8"?>
<!-- Read only by the AspectJ agent. It has no weaver section, which would bind other aspects too. -->
<aspectj>
  <aspects>
    <aspect name="dev.hotpath.internal.instrument.method.MeasureAspect"/>
  </aspects>
</aspectj>
