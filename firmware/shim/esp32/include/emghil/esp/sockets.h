// lwIP's sockets. The types are the PC's, but the calls are the shim's: none of them opens a real socket.
#pragma once

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

#include "freertos.h"

typedef int8_t err_t;
typedef uint8_t u8_t;
typedef uint16_t u16_t;
typedef uint32_t u32_t;

#define ERR_OK 0
#define closesocket close
#define lwip_socket socket
#define lwip_connect connect
#define lwip_send send
#define lwip_sendto sendto
#define lwip_recv recv
#define lwip_close close
#define lwip_setsockopt setsockopt
#define inet_ntoa_r(address, text, room) ((char *)inet_ntop(AF_INET, &(address), text, room))
#define inet6_ntoa_r(address, text, room) ((char *)inet_ntop(AF_INET6, &(address), text, room))
