"""The APS-EG level-crossing controller. `controller.Controller` is the top; `channel.Logic` is what is proved."""
