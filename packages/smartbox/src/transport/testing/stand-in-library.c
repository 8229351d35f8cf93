/* The least that behaves like okFrontPanel: one board whose wire-outs echo its wire-ins and whose pipe counts. */
#include <stdlib.h>
#include <string.h>

typedef struct {
  unsigned long pending[32], sent[32], captured[32];
  int configured;
} Board;

void *okFrontPanel_Construct(void) { return calloc(1, sizeof(Board)); }
void okFrontPanel_Destruct(Board *board) { free(board); }
int okFrontPanel_GetDeviceCount(Board *board) { return 1; }
int okFrontPanel_GetDeviceListModel(Board *board, int index) { return 13; }
/* Ten characters and no terminator, as the real one may leave it. */
void okFrontPanel_GetDeviceListSerial(Board *board, int index, char *text) { memcpy(text, "0123456789", 10); }
int okFrontPanel_OpenBySerial(Board *board, const char *serial) { return strcmp(serial, "0123456789") ? -1 : 0; }
int okFrontPanel_IsHighSpeed(Board *board) { return 256; }
int okFrontPanel_IsFrontPanelEnabled(Board *board) { return board->configured; }
void okFrontPanel_GetDeviceID(Board *board, char *text) { strcpy(text, "Stand-in"); }
int okFrontPanel_GetDeviceMajorVersion(Board *board) { return 3; }
int okFrontPanel_GetDeviceMinorVersion(Board *board) { return 1; }
void okFrontPanel_SetTimeout(Board *board, int ms) {}
int okFrontPanel_LoadDefaultPLLConfiguration(Board *board) { return 0; }

int okFrontPanel_ConfigureFPGAFromMemory(Board *board, unsigned char *file, unsigned long length) {
  board->configured = length > 40000 && file[1] == 0x09;
  return board->configured ? 0 : -3;
}

int okFrontPanel_SetWireInValue(Board *board, int address, unsigned long value, unsigned long mask) {
  board->pending[address] = (board->pending[address] & ~mask) | (value & mask);
  return 0;
}

void okFrontPanel_UpdateWireIns(Board *board) { memcpy(board->sent, board->pending, sizeof board->sent); }
void okFrontPanel_UpdateWireOuts(Board *board) { memcpy(board->captured, board->sent, sizeof board->sent); }
unsigned long okFrontPanel_GetWireOutValue(Board *board, int address) { return board->captured[address - 0x20]; }
int okFrontPanel_ActivateTriggerIn(Board *board, int address, int bit) { return bit == 15 ? -99 : 0; }

#ifndef WITHOUT_PIPE
long okFrontPanel_ReadFromPipeOut(Board *board, int address, long length, unsigned char *into) {
  if (address != 0xa0) return -2;
  for (long at = 0; at < length; at++) into[at] = at + 1;
  return length;
}
#endif
