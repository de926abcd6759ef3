// Preloaded, it makes libserialport 0.1.1 lock a port as it opens it, which the library does from 0.1.2 on.

#include <dlfcn.h>
#include <libserialport.h>
#include <sys/file.h>

extern "C" sp_return sp_open(sp_port* port, sp_mode flags) {
  const auto open = reinterpret_cast<decltype(&sp_open)>(dlsym(RTLD_NEXT, "sp_open"));
  int handle = -1;
  const bool locked =
      open(port, flags) == SP_OK && sp_get_port_handle(port, &handle) == SP_OK && flock(handle, LOCK_EX | LOCK_NB) == 0;
  return locked ? SP_OK : SP_ERR_FAIL;
}
