<ModelInformation>
  <Resources>
    <Resource name="port" latency="2" blockingTime="2" limit="1"/>
    <Resource name="adder" latency="4" blockingTime="1" limit="-1"/>
  </Resources>
</ModelInformation>
